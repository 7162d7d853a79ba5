"""Measurements of speed. A regular package, or the `benchmarks` that Dash 4.5.0 installs would hide it."""
