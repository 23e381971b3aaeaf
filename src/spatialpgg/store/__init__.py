"""Files: atomic writes, NetCDF, the record of what made each, and the run store."""
