"""What a game and a run are, and the literal statement of the paper's model."""
