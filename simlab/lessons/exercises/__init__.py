"""Exercises with their own numbers: variants of one question on one market."""
