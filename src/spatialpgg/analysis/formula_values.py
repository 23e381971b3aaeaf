"""The value of an observable, or of a formula of them, in one run: at each recorded round, or over its later rounds."""

from dataclasses import replace
from functools import partial
from math import ceil, prod

import numpy as np
import xarray as xr

from spatialpgg.analysis.cycles import averaged, samples_miss_a_cycle
from spatialpgg.games.formulas.arithmetic import value_of
from spatialpgg.games.formulas.parsing import Node
from spatialpgg.games.observable_formulas import OVER_TIME, ObservableFormula
from spatialpgg.games.registry import game_of
from spatialpgg.model.game import Game
from spatialpgg.model.lattices import shape_of


class HiddenCycleError(Exception):
    """The recorded rounds do not stand for the others, and the formula cannot be worked out from averages."""


def values_in_time(game: Game, run: xr.Dataset, formula: ObservableFormula) -> np.ndarray:
    """Return its value at each recorded round, which is NaN where it has none. It must not be `is_over_time`."""
    return _values(game, run, formula.tree)


def for_means(game: Game, run: xr.Dataset, formula: ObservableFormula, first_round: float) -> xr.Dataset:
    """Return the run with the series from which the formula's mean from that round on is taken.

    Averages over all rounds serve only a linear formula: a variance of averages would be too small.
    """
    if formula.is_linear:
        return averaged(run)
    if any(samples_miss_a_cycle(run, name, first_round) for name in formula.observables):
        raise HiddenCycleError
    return run


def mean_from(game: Game, run: xr.Dataset, formula: ObservableFormula, first_round: float) -> float:
    """Return its mean from that round to the last, over the rounds at which it has a value; NaN if there are none."""
    source = for_means(game, run, formula, first_round)
    time = run["time"].to_numpy()
    weights = _rounds_stood_for(time, first_round)
    if formula.alternates(game_of(run.attrs), run.attrs):
        weights = _even_handed(time, weights, first_round)
    tree = _without_parts_over_time(game, source, formula.tree, weights)
    return _weighted_mean(_values(game, source, tree), weights)


def _rounds_stood_for(time: np.ndarray, first_round: float) -> np.ndarray:
    """Return for each sample the number of rounds since the one before, of those from `first_round` on."""
    return np.diff(time.clip(min=first_round - 1), prepend=first_round - 1)


def _even_handed(time: np.ndarray, weights: np.ndarray, first_round: float) -> np.ndarray:
    """Return weights by which the odd samples stand for the odd rounds, and the even ones for the even rounds."""
    balanced = weights.astype(float)
    first = ceil(first_round)
    for begin in (first, first + 1):
        is_of_tooth = time % 2 == begin % 2
        total = weights[is_of_tooth].sum()
        if total:
            balanced[is_of_tooth] *= len(range(begin, time[-1] + 1, 2)) / total
    return balanced


def _without_parts_over_time(game: Game, run: xr.Dataset, node: Node, weights: np.ndarray) -> Node:
    """Return the tree with a number in place of each mean and variance."""
    arguments = tuple(_without_parts_over_time(game, run, argument, weights) for argument in node.arguments)
    if node.kind not in OVER_TIME:
        return replace(node, arguments=arguments)
    values = _values(game, run, arguments[0])
    mean = _weighted_mean(values, weights)
    if node.kind == "mean":
        return Node("number", value=mean)
    variance = _weighted_mean((values - mean) ** 2, weights)
    return Node("number", value=variance if node.kind == "var" else _sites(game, run) * variance)


def _weighted_mean(values: np.ndarray, weights: np.ndarray) -> float:
    """That of a constant is exact, so an absorbed run has no variance."""
    counts = ~np.isnan(values) & (weights > 0)
    if not counts.any():
        return np.nan
    last = values[counts][-1]
    return float(last + np.average(values[counts] - last, weights=weights[counts]))


def _values(game: Game, run: xr.Dataset, tree: Node) -> np.ndarray:
    with np.errstate(all="ignore"):
        values = value_of(tree, partial(_leaf, game, run))
    return np.where(np.isfinite(values), values, np.nan)


def _leaf(game: Game, run: xr.Dataset, node: Node) -> np.ndarray:
    if node.kind == "observable":
        name = list(game.observables)[int(node.value)]
        return np.asarray(game.series(run, name), float)
    if node.kind == "parameter":
        value = run[game.axes[int(node.value)]].item()
    elif node.kind == "sites":
        value = _sites(game, run)
    else:
        value = node.value
    shape = run["time"].shape if "time" in run.dims else ()
    return np.full(shape, value, float)


def _sites(game: Game, run: xr.Dataset) -> int:
    return prod(shape_of(game.lattice_in(run.attrs), int(run.attrs["size"])))
