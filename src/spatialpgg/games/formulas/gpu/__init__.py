"""Games of formulas on a GPU."""
