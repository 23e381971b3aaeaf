"""Pictures of the lattice."""
