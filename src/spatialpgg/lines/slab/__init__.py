"""The scan for two strategies, from runs that start as a slab. See docs/methods.md."""
