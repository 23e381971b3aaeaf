"""A study: reading and checking its file, planning its jobs, and opening its results."""
