"""From runs to findings: stationarity, phases, transitions."""
