"""Where runs are played. It is an option, as the number of cores is: a run has the same bits and name on either."""

CPU = "cpu"
GPU = "gpu"

# The flight is the runs that a study has in play on the GPU. After a signal, all of it must be saved within seconds.
MOST_BYTES_IN_FLIGHT = 2**31
MOST_RUNS_IN_FLIGHT = 2048  # each is one file, and may be a batch of many lattices
