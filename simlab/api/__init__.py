"""The Python interface. What `simlab` exports is public and stays; every other module may change."""
