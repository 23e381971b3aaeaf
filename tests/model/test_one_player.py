"""The start with a single mutant."""

import networkx as nx
import numpy as np
import pytest
from scipy.stats import chisquare

from spatialpgg import Refusal, simulate
from spatialpgg.engine.start_probe import USUAL_OF_ONE, probe_one_player
from spatialpgg.model.one_player import mutant_sites

OWN = {"game": "volunteering", "engine": "reference", "rounds": 0}
PAPER = {"r": 4, "alpha": 0.5, "delta": 1, "size": 5, "engine": "reference", "rounds": 0}


def counted(run):
    cells, counts = np.unique(run["final_state"], return_counts=True)
    return dict(zip(cells.tolist(), counts.tolist(), strict=True))


@pytest.mark.parametrize(
    ("typed", "spelled", "cells"),
    [
        ("one C", "one C", {0: 24, 1: 1}),
        (" One  d ", "one D", {0: 1, 1: 24}),
        ("one L D", "one L", {0: 24, 2: 1}),
        ("one C L", "one C L", {1: 1, 2: 24}),
    ],
)
def test_one_player_stands_among_the_first_of_the_others_or_those_that_are_named(typed, spelled, cells):
    run = simulate(start=typed, size=5, **OWN)
    assert run.attrs["start"] == spelled
    assert counted(run) == cells


def test_any_lattice_or_graph_takes_it():
    assert counted(simulate(start="one C", lattice="kagome", size=3, **OWN)) == {0: 26, 1: 1}
    assert counted(simulate(start="one C", lattice=nx.path_graph(7), **OWN)) == {0: 6, 1: 1}


@pytest.mark.parametrize(
    ("start", "punishment", "cells"),
    [
        ("one C", "adaptive", {-1: 24, 0: 1}),
        ("one D", "adaptive", {-1: 1, 0: 24}),
        ("one C", "steady", {-1: 24, 0: 1}),
        ("one P", "steady", {-1: 24, 1: 1}),
        ("one D P", "steady", {-1: 1, 1: 24}),
    ],
)
def test_the_paper_s_game_takes_it(start, punishment, cells):
    assert counted(simulate(start=start, punishment=punishment, **PAPER)) == cells


@pytest.mark.parametrize("start", ["one", "one X", "one C C", "one C=0.1", "one C D L", "one C,D"])
def test_a_bad_one_is_refused(start):
    with pytest.raises(Refusal, match=r"^start: one takes the strategy of the single player, as in `one C`"):
        simulate(start=start, size=5, **OWN)


def test_adaptive_punishment_has_no_strategy_p():
    with pytest.raises(Refusal, match=r"^start: one P needs steady punishment"):
        simulate(start="one P", **PAPER)


def test_every_site_is_as_likely():
    """False alarms: 1 in 10,000."""
    counts = np.bincount(mutant_sites(np.arange(100_000), 25), minlength=25)
    assert len(counts) == 25
    assert chisquare(counts).pvalue > 1e-4


def test_the_sites_are_what_they_always_were():
    assert probe_one_player().startswith(USUAL_OF_ONE)
