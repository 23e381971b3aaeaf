"""Statistics of finished runs. How they become the lines of a diagram is in `spatialpgg.lines`.

Of one run:
stationarity       whether a time series has settled, and its mean and error
cycles             the series to take means from, where players can move in step
formula_values     an observable or a formula of them, in time or as a mean from some round on
front              the velocity and the width of a slab's fronts
phases             the name of a phase, and the phase that one run points to
outcomes           all of the above for each run of a batch, as one table

Over seeds:
ensemble           what every mean over seeds shares
observable_means   the means of observables, in time or once settled
means_of_runs      the same for what `simulate` returned
wilson             the interval of a frequency

For reports:
agreement          whether a measured number agrees with a stated one
rounding           a number with its error, as text
effort             the size, rounds and seeds behind a table, as text
wording            paragraphs, counts and lists, as text
"""
