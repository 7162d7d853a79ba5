"""Reserve: what must be covered, the auction that may clear it first, and its results."""
