"""A run from request to file: threads, checkpoints, signals, memory and the display of progress."""
