"""The Maths tab: the program, its conditions, and the solver at work."""
