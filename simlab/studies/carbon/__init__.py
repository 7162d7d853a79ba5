"""What does a price on carbon change?"""
