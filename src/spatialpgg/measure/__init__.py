"""From the runs of many seeds to a table with errors. One module for each kind of ensemble."""
