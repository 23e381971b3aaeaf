"""The evidence behind the lines of a phase diagram."""
