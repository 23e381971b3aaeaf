"""Placing one line more closely than a scan does. See "Closer thresholds" in docs/methods.md.

search        the scan, and then further runs near the line
wanted_line   which of the scan's lines is meant
values        where the further runs are made, and from which start
placing       what each method measures in those runs, after a quarter, a half and all of the rounds
fits          the fits themselves, and their errors
"""
