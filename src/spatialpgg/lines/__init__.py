"""Finding the lines between phases: the slab scan, contests, the order of a transition, and fits."""
