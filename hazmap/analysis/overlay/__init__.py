"""What do the zones reach?"""
