"""What do firms with market power do?"""
