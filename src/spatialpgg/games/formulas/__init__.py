"""Games whose payoffs are formulas."""
