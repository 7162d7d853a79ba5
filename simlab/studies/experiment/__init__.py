"""What would one more MW gain?"""
