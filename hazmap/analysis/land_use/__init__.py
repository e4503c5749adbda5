"""What may be built, and how severe is each phenomenon?"""
