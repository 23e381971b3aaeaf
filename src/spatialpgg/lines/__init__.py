"""Finding the lines between phases, one column of a diagram at a time.

slab/        two strategies: the scan, and each line's position and error              (docs/methods.md)
contest/     three or more: tournaments of phases, their regions, and the lines between (docs/phases.md)
order/       whether a line is continuous or discontinuous, and extra runs to tell
fading/      a line at which a minority fades, placed by runs of the settled mixture
threshold/   one line, placed more closely by a fit

Start at `search`, which plays the scan that suits the game, and at `placed`, which gives the lines of its runs.
`scanned` gives them as the scan alone has found them.
`jobs` and `scan_plan` say what a study asks for. The tables of lines are made in `spatialpgg.products`.
"""
