"""Why is a price, or a dispatch, what it is?"""
