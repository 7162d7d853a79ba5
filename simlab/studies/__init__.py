"""Questions asked of a market."""
