"""From runs to findings: stationarity, phases, transitions, and statistics over seeds."""
