"""Who must be protected, and where are roads closed?"""
