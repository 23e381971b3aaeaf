"""A game of formulas, with up to 32 parameter values at once, each equal to its reference bit for bit."""
