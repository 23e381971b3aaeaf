"""An observable over a grid of two parameters."""
