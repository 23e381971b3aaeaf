"""One lattice at a time, with work only where two neighbours differ."""
