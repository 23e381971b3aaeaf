"""Who invades whom in the steady model."""
