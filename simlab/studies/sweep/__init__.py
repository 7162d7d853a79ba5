"""How do results move as one input does?"""
