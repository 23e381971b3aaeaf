"""The scan for two strategies, whose runs start from a slab. See docs/methods.md.

scan             which values to run next, and for how long ("The scan")
phase_sequence   which phases follow each other along the axis, where the seeds disagree
positions        each line's position and error ("Position and error")
"""
