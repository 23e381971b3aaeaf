"""Files: atomic writes, NetCDF, and the record of what made each."""
