"""How does the simplex method reach the optimum?"""
