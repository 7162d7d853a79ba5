"""Edits as pure functions of a case, and what people type and paste to make them."""
