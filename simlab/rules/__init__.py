"""The market rules, one to a file. `formulate` lists them."""
