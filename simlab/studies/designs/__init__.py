"""How would other market rules do, and by what measure?"""
