"""Games whose rules are a user's Python file."""
