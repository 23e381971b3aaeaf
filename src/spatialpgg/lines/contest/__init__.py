"""The scan for three strategies or more, in which whole phases compete. See docs/phases.md.

shares       what is measured in each run
tournament   the phase at one value, for one seed ("The phase at one point")
verdicts     the tournaments of a whole column, as one table
regions      where the seeds agree on a phase, and what is left unresolved ("From points to lines")
positions    each line's position and error
scan         which values to decide next, and with how long runs
"""
