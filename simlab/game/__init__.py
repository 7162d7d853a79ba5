"""The class game: rounds, offers, scores and their database. It knows nothing of HTTP."""
