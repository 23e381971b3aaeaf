"""Files: NetCDF, provenance and the run store."""
