"""Examples and lessons, as data."""
