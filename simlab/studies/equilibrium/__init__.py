"""Would each participant choose its dispatch at these prices?"""
