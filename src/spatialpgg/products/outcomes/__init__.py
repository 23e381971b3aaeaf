"""How often each set of strategies survives."""
