"""Stored files: atomic writes, NetCDF, the records beside tables and figures, and the run store."""
