"""The engines, one in each subfolder, and what they share."""
