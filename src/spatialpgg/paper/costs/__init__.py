"""What punishing costs the whole population."""
