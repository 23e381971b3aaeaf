"""Statistics of finished runs. How they become the lines of a diagram is in `spatialpgg.lines`.

stationarity   whether a time series has settled, and its mean and error
cycles         the series to take means from, where players can move in step
front          the velocity and the width of a slab's fronts
phases         the name of a phase, and the phase that one run points to
outcomes       all of the above for each run of a batch, as one table
ensemble       means over seeds
agreement      whether a measured number agrees with a stated one
"""
