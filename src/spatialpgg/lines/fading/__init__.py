"""Placing a line at which a minority fades out of a mixture. See "Where a minority fades" in docs/methods.md.

A scan misplaces such a line: a small lattice loses the minority by chance, and in a short run it lingers.

minority   which lines these are, and the mixture on their living side
interval   from runs of that mixture to two values that enclose the line
looks      which runs to make, and whether larger or longer ones would help
"""
