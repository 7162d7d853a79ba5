"""SimLab."""
