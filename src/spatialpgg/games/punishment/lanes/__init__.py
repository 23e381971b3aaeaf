"""Up to 32 lattices at once, each equal to the reference bit for bit."""
