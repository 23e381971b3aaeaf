import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spatialpgg.games.punishment.game import ADAPTIVE
from spatialpgg.products.phase_diagram.error_bands import error_bands
from spatialpgg.products.phase_diagram.plane import Plane
from spatialpgg.products.phase_diagram.strips import ColumnPhases, phases_at, strips_between


def column(step, *parts):
    return ColumnPhases(
        step, list(parts[::2]), np.array([1, *parts[1::2], 6], float), ["continuous"] * (len(parts) // 2)
    )


@pytest.mark.parametrize("way", [1, -1])
def test_a_wedge_ends_where_its_edges_would_cross(way):
    columns = [column(0, "D", 3, "C+D", 5, "C"), column(way, "D", 3, "C+D", 3.5, "C"), column(2 * way, "D", 3, "C")]
    ((phase, value, step),) = [tip for strip in strips_between(columns[::way]) for tip in strip.tips()]
    assert (phase, value, step) == ("C+D", 3, pytest.approx(way * 4 / 3))


def test_a_line_goes_on_to_the_axis_and_that_is_no_tip():
    found = strips_between([column(0, "D", 3, "C"), column(1, "D", 1.5, "C"), column(3, "C")])
    assert found[1].steps[1] == pytest.approx(4 / 3)
    assert list(found[1].edges[1]) == [1, 1, 6]
    assert not found[1].tips()
    assert list(phases_at(found, 0.5, np.array([0.9, 2.2, 2.3, 6.1]))) == ["", "D", "C", ""]


def test_a_phase_that_does_not_narrow_ends_halfway():
    (strip,) = strips_between([column(0, "D", 3, "C+D", 4, "C"), column(2, "D", 3, "C")])
    assert strip.tips() == [("C+D", 3, 1)]


@given(st.lists(st.lists(st.sampled_from(["D", "C+D", "P", "C"]), min_size=1, max_size=4), min_size=2, max_size=4))
def test_any_columns_keep_their_phases_and_no_edges_cross(phases):
    columns = [
        ColumnPhases(n, each, np.linspace(1, 6, len(each) + 1), [""] * (len(each) - 1)) for n, each in enumerate(phases)
    ]
    for strip in strips_between(columns):
        assert (np.diff(strip.edges) >= 0).all() and (np.diff(strip.steps) > 0).all()
        for each in strip.columns:
            assert list(phases_at([strip], each.step, each.edges[:-1] + 0.1)) == each.phases


def test_the_band_between_columns_holds_a_bent_line():
    """The true line is a parabola, so the straight one misses it by just the band's second part."""
    steps = [0.0, 1.0, 3.0, 4.0]
    rows = [(step, "D", "C", 5 - step + 0.1 * step**2, 0.03) for step in steps]
    rows.append((4.0, "C", "P", 5.5, 0.03))  # in one column only
    lines = pd.DataFrame(rows, columns=["delta", "below", "above", "r", "r_error"])
    plane = Plane(ADAPTIVE, "r", "delta", {}, lines, dict.fromkeys(steps, pd.DataFrame()))

    first, wide, last = error_bands(plane)
    true_position = 5 - 2 + 0.1 * 2**2
    assert wide.position_at(2) - true_position == pytest.approx(0.1)
    assert wide.error_at(2) == pytest.approx(np.hypot(0.03, 0.1))
    assert (first.error_at(0), last.error_at(4)) == pytest.approx((0.03, 0.03))
