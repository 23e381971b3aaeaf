"""What the games of formulas and the games in Python have in common."""
