"""The model: parameters, starts, random numbers and the literal reference."""
