"""The paper's game on a GPU."""
