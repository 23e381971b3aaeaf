"""The scan for three strategies or more, in which whole phases compete. See docs/phases.md."""
