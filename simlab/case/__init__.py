"""The case as validated, immutable data."""
