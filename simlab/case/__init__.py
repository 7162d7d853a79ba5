"""The case: validated, immutable data, and pure functions that edit it."""
