"""Which offer earns a generator the most, given how the market will clear?"""
