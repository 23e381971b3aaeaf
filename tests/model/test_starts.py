import numpy as np
import pytest

from spatialpgg import Refusal, simulate
from spatialpgg.games.punishment.starts import initial_lattice


def shares(start, model="steady", size=200):
    return np.bincount(initial_lattice(start, size, model, 1).ravel() + 1, minlength=3) / size**2


@pytest.mark.parametrize("shape", ["random", "layers"])
@pytest.mark.parametrize(
    ("numbers", "steady"),
    [("D=0.5", [0.5, 0.25, 0.25]), ("P=0.6", [0.2, 0.2, 0.6]), ("D=0.1 P=0.2", [0.1, 0.7, 0.2]), ("D=1", [1, 0, 0])],
)
def test_the_strategies_without_a_share_split_the_rest(shape, numbers, steady):
    np.testing.assert_allclose(shares(f"{shape} {numbers}"), steady, atol=0.01)
    np.testing.assert_allclose(shares(f"{shape} {numbers}", "adaptive"), [steady[0], 1 - steady[0], 0], atol=0.01)


@pytest.mark.parametrize(("start", "defectors", "centre"), [("droplet C=0.3", 0.7, 0), ("droplet D=0.3", 0.3, -1)])
def test_a_droplet_is_a_disc_of_its_share(start, defectors, centre):
    lattice = initial_lattice(start, 200, "adaptive", 1)
    assert shares(start, "adaptive")[0] == pytest.approx(defectors, abs=0.002)
    assert lattice[100, 100] == centre != lattice[0, 100]
    assert (lattice == lattice.T).all() and (lattice == lattice[::-1]).all()


@pytest.mark.parametrize(
    ("start", "widths"),
    [("comb rows=2 reach=3", [26, 26, 14, 14, 26]), ("zigzag rows=2 reach=3", [26, 20, 14, 20, 26])],
)
def test_teeth_have_their_rows_and_their_reach(start, widths):
    assert list((initial_lattice(start, 40, "steady", 1) == 1).sum(axis=1)[:5]) == widths


@pytest.mark.parametrize("start", ["rough rows=1 reach=3", "fringe reach=3"])
def test_a_random_edge_stays_within_its_reach(start):
    cooperates = initial_lattice(start, 120, "adaptive", 1) == 0
    assert list(np.flatnonzero(cooperates.any(axis=0) & ~cooperates.all(axis=0))) == [*range(27, 33), *range(87, 93)]


def test_a_start_is_the_same_run_however_it_is_typed():
    one, other = (
        simulate(3, 1, 1, 12, 4, start=start) for start in ("rough rows=2 reach=3", " Rough REACH = 3.0 rows=02")
    )
    assert one.attrs["digest"] == other.attrs["digest"]
    assert other.attrs["start"] == "rough rows=2 reach=3"


@pytest.mark.parametrize(
    ("start", "message"),
    [
        ("rouhg", "did you mean rough?"),
        ("slab rows=2", "slab takes no number"),
        ("rough rows=2 rows=3", "each at most once"),
        ("rough rows=2, reach=4", "no commas"),
        ("rough rows=0", "whole number of sites"),
        ("rough rows=1.5", "whole number of sites"),
        ("random D=0,5", "with a point"),
        ("random D=50%", "share from 0 to 1"),
        ("random D=nan", "share from 0 to 1"),
        ("random D=0.6 P=0.5", "more than 1"),
        ("droplet", "needs C=SHARE or D=SHARE"),
        ("droplet C=0.1 D=0.1", "needs C=SHARE or D=SHARE"),
    ],
)
def test_a_bad_start_is_refused_with_its_cause(start, message):
    with pytest.raises(Refusal, match=rf"^start: .*{message}"):
        simulate(3, 1, 1, 12, 4, start=start)
