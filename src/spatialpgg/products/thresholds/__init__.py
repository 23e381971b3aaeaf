"""The position of one line, against lattice size and run length."""
