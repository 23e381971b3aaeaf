"""Which line of another diagram a line is compared with."""

import pandas as pd
import pytest

from spatialpgg.games.registry import new_run
from spatialpgg.products.phase_diagram.boundaries import with_shifts

STEADY = new_run(punishment="steady", r=3.0, alpha=0.5, delta=1.0, size=8, rounds=1, seed=1).game


def column(*lines):
    table = pd.DataFrame(lines, columns=["below", "above", "r"])
    return table.assign(alpha=0.5, delta=0.4, noise=0.5, r_error=0.01, size=64)


def test_the_end_of_the_defectors_is_compared_with_their_end_and_not_with_a_nearer_line():
    adaptive = column(("D", "C+D", 3.2), ("C+D", "C", 4.3))
    steady = column(("D", "P+D", 3.1), ("P+D", "C+P", 3.5))
    assert with_shifts(STEADY, steady, adaptive, "r")["shift"].tolist() == pytest.approx([-0.1, -0.8])


def test_a_line_that_leaves_the_defectors_as_they_are_is_compared_by_the_other_strategies():
    other = column(("D", "P+D", 3.0), ("P+D", "C+P+D", 4.0))
    assert with_shifts(STEADY, column(("P+D", "C+D", 3.1)), other, "r")["shift"].tolist() == pytest.approx([-0.9])
