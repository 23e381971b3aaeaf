"""A film of the lattice."""
