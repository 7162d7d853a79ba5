"""The card on top of the sheet: the selection, a rule, or the case itself."""
