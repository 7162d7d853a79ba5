"""Clearing a market: solve, price, settle and verify."""
