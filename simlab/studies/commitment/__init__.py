"""How are the on/off decisions found, and what if they could be fractions?"""
