"""The described optimisation program, and the solver behind it."""
