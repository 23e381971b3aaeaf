"""Which of the two models sustains cooperation at the lower r. docs/claims.md gives the method.

`fates` reads each run, `brackets` turns a sweep over r into an interval, and `pairs` compares the two models.
"""
