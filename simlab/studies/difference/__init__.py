"""What differs between two markets?"""
