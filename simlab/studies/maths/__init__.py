"""A cleared market's mathematics, written from its described program alone."""
