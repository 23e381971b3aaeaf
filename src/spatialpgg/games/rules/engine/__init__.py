"""A game whose rules are a user's Python file, one population at a time."""
