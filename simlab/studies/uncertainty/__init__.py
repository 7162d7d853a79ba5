"""What it costs not to know the wind a day ahead."""
