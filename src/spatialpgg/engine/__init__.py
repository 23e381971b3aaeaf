"""Engines that advance the model, and the loop that samples them."""
