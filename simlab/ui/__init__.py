"""The web app. Only this package imports Dash."""
