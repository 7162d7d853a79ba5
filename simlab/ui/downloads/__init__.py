"""Files that the server makes."""
