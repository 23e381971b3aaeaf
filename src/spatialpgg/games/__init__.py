"""The kinds of game, each with its description, its literal reference and its engines."""
