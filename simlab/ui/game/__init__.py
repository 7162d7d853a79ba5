"""The class game on screen: its dialog, the projector, and the routes that phones call."""
