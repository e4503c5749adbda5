"""Domino effects: what each phenomenon does to other equipment, and the chains that follow."""
