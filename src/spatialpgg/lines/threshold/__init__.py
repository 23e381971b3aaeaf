"""Placing one line more closely than a scan does. See "Closer thresholds" in docs/methods.md."""
