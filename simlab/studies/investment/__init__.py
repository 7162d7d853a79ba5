"""What is built, and does it pay?"""
