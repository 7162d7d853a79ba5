"""The Results tab: what the market did."""
