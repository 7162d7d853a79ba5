"""Lessons on the page: the gallery, the card that plays one, and the edits that move through it."""
