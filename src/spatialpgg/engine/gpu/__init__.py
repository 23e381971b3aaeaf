"""Playing on a GPU, with the bits of the CPU. No game imports this, so it changes no digest of code."""
