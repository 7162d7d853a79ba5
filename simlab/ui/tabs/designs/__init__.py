"""The Designs tab: other ways to run the same market."""
