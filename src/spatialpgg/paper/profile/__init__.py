"""Where the punishers live."""
