"""The kinds of product that a study can ask for, as checked config keys."""
