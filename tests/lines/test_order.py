"""The test of order on two models whose order is known.

In the contact process an empty site is filled at a rate that grows with its occupied neighbours, and the transition is
continuous. In the quadratic one it takes two diagonally adjacent neighbours, and the density jumps to 0
(Liu, Guo and Evans, Phys. Rev. Lett. 98, 050601). Occupied sites stand in for cooperators.
"""

from functools import cache

import numba
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from conftest import answered

from spatialpgg.analysis.outcomes import outcomes
from spatialpgg.games.punishment.starts import initial_lattice
from spatialpgg.games.registry import DEFAULT_GAME as GAME
from spatialpgg.lines.line import Line
from spatialpgg.lines.order.by_hysteresis import hysteresis
from spatialpgg.lines.order.extra_runs import look_closely
from spatialpgg.lines.order.mixture import mixture_densities, values_around
from spatialpgg.lines.scan_plan import ScanPlan, Stage
from spatialpgg.lines.slab.scan import scan_from_slab
from spatialpgg.products.phase_diagram.boundaries import boundaries


@numba.njit
def contact_process(full, birth, quadratic, rounds, seed):
    """Over rounds: the density, the share of unlike bonds, and of columns without an empty site and with only those."""
    np.random.seed(seed)
    size, series = len(full), np.zeros((4, rounds + 1))
    for round_ in range(rounds + 1):
        columns = full.sum(axis=0)
        bonds = (full[1:] != full[:-1]).sum() + (full[:, 1:] != full[:, :-1]).sum()
        series[0, round_] = full.mean()
        series[1, round_] = bonds / (2 * size**2)
        series[2, round_] = (columns == size).mean()
        series[3, round_] = (columns == 0).mean()
        if not columns.any():
            series[3, round_:] = 1
            break
        for _ in range(size**2):
            y, x = int(np.random.random() * size), int(np.random.random() * size)
            along, across = full[y, x - 1] + full[y, x + 1 - size], full[y - 1, x] + full[y + 1 - size, x]
            if full[y, x]:
                full[y, x] = np.random.random() * birth >= 1
            else:
                full[y, x] = 4 * np.random.random() < (along * across if quadratic else along + across)
    return series


def lines_of(quadratic, ends, stages):
    @cache
    def play(batch):
        size, rounds, seeds, _ = batch.stage
        start = "diagonal" if batch.start == "slab" else batch.start  # the quadratic model cannot cross a straight edge
        starts = [(initial_lattice(start, size, "adaptive", seed) >= 0).astype(np.int64) for seed in range(seeds)]
        runs = [
            [contact_process(s.copy(), r, quadratic, rounds, n) for n, s in enumerate(starts)] for r in batch.values
        ]
        series = dict(zip(("rho_c", "rho_bonds", "columns_c", "columns_d"), np.moveaxis(runs, 2, 0), strict=True))
        died = np.where(series["rho_c"][..., -1] == 0, (series["rho_c"] > 0).sum(axis=-1), -1)
        data = {name: (("r", "seed", "time"), values) for name, values in series.items()}
        data |= {f"extinct_{kind}": (("r", "seed"), died) for kind in ("plain_cooperators", "punishers")}
        data["extinct_defectors"] = ("r", "seed"), np.full_like(died, -1)
        coords = {"r": list(batch.values), "seed": range(seeds), "time": range(rounds + 1)}
        return outcomes(xr.Dataset(data, coords | {"alpha": 0.0, "delta": 0.0, "noise": 0.5}, {"size": size}))

    def play_all(batches):
        return pd.concat(map(play, batches), ignore_index=True)

    plan = ScanPlan("r", ends, stages, 1, 0)
    played = answered(scan_from_slab(GAME, plan), play_all)
    runs = [play(batch).assign(stage=stage) for stage, batches in enumerate(played, start=1) for batch in batches]
    close = answered(look_closely(GAME, plan, pd.concat(runs, ignore_index=True)), play_all)
    runs += [play(batch).assign(stage=-1, start=batch.start) for batch in close]
    return boundaries(GAME, [pd.concat(runs, ignore_index=True)], "r")


@pytest.mark.slow
def test_a_known_jump_into_a_mixed_phase_is_discontinuous():
    """Its diagonal front stands still at a death rate of 0.094."""
    (line,) = lines_of(True, (8, 16), [Stage(24, 200, 1, 1), Stage(32, 1000, 4, 0.2)]).to_dict("records")
    assert (line["below"], line["above"], line["order"]) == ("D", "C+D", "discontinuous")
    assert "lasts alone, yet loses at a front" in line["evidence"]
    assert 1 / line["r"] == pytest.approx(0.094, abs=0.006)


def test_a_known_continuous_transition_is_no_jump():
    (line,) = lines_of(False, (1.2, 2.6), [Stage(24, 200, 1, 0.1), Stage(32, 600, 4, 0.02)]).to_dict("records")
    assert (line["below"], line["above"], line["order"]) == ("D", "C+D", "continuous")
    assert line["r"] == pytest.approx(1.649, abs=0.05)


@pytest.mark.parametrize(("below", "above", "mixture"), [("D", "C+D", "random D=0.01"), ("C+D", "C", "random D=0.1")])
@pytest.mark.parametrize(
    ("early", "late", "slabs", "found"),
    [
        (0.8, 0.8, (0.39, 0.1), 16),
        (0.8, 0.8, (0.41, 0.1), 0),  # one slab holds its ground
        (0.8, 0.69, (0.1, 0.1), 0),  # the mixture is decaying
        (0.04, 0.04, (0.0, 0.0), 0),  # so thin a mixture dies by chance
    ],
)
def test_hysteresis_needs_a_mixture_that_lasts_and_loses_every_slab(below, above, mixture, early, late, slabs, found):
    line, sign = Line(below, above, 3.0, 0.03, 0, 0, ()), 1 if below == "D" else -1
    ends = [(mixture, seed, early, late, late) for seed in (0, 1)] + [
        ("slab", *each, 0, each[1]) for each in enumerate(slabs)
    ]
    rows = [
        (r, start, seed, *(x if sign > 0 else 1 - x for x in shares))
        for r in values_around(GAME.parameters["r"], line, sign)
        for start, seed, *shares in ends
    ]
    runs = pd.DataFrame(rows, columns=["r", "start", "seed", "rho_c_early", "rho_c_late", "rho_c_last"]).assign(
        stage=-1, rounds=9
    )
    assert len(hysteresis(mixture_densities(GAME, line, runs, "r"))) == found
