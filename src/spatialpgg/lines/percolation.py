"""The exponents of directed percolation, which depend on the dimension of the lattice."""

from typing import NamedTuple


class Exponents(NamedTuple):
    beta: float  # of the settled density against the distance from the line; for comparison, and in no fit
    decay: float  # of the density against time, at the line


EXPONENTS = {2: Exponents(0.583, 0.4505), 3: Exponents(0.81, 0.73)}  # by dimension; a graph has none
