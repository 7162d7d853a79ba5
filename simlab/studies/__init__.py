"""Questions asked of a market, a folder for each."""
