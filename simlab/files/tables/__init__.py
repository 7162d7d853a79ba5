"""Other people's tables to a case: `layout` finds them, `guess` says what they mean, and `market` builds the case."""
