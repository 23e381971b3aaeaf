"""When two payoffs count as equal. Games of formulas and rules in Python share this tolerance."""

TIE = 2.0**-42  # as a share of the terms: 2000 times the rounding of one step in double precision
