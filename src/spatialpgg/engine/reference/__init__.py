"""The literal model as an engine."""
