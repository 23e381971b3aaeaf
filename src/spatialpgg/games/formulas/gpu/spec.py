"""What the GPU's engine needs to know of a game of formulas, beside `rules.cuh`."""

import math
from pathlib import Path
from typing import cast

import numpy as np

from spatialpgg.engine.gpu.design import Design, GpuSpec
from spatialpgg.engine.gpu.geometry import group_members
from spatialpgg.games.formulas.definition import FormulaDefinition
from spatialpgg.games.formulas.game import FormulaGame
from spatialpgg.games.formulas.gpu.tables import composition_count, payoff_tables
from spatialpgg.games.formulas.payoffs import Payoffs
from spatialpgg.games.formulas.precision import needs_double
from spatialpgg.games.formulas.ties import precise_payoffs
from spatialpgg.games.own.tie_tolerance import TIE
from spatialpgg.games.own.updating import VANISHING_NOISE, moves_at_once
from spatialpgg.model.lattices import LATTICES
from spatialpgg.model.run import Run

BEFORE_TABLES = 2  # numbers among the prices: the noise, and the chance of mutation


def _formulas_of(run: Run) -> FormulaDefinition:
    return cast(FormulaGame, run.game).definition


def _payoffs_of(run: Run, is_precise: bool) -> Payoffs:
    return precise_payoffs(_formulas_of(run)) if is_precise else _formulas_of(run).payoffs


def _designs(run: Run) -> list[Design]:
    """Each point is played in the precision that it needs, whatever the other points need."""
    points = run.points
    mutates = any(point[-1] for point in points)
    is_precise = needs_double(_formulas_of(run), run.choices["rule"], LATTICES[run.lattice].group_size, points)
    by_precision = {each: _design(run, each, mutates) for each in (False, True)}
    return [by_precision[each] for each in is_precise.tolist()]


def _design(run: Run, is_precise: bool, mutates: bool) -> Design:
    lattice = LATTICES[run.lattice]
    strategies = len(run.game.strategies)
    compositions = composition_count(strategies, lattice.group_size)
    payoffs = _payoffs_of(run, is_precise)
    is_in_all_groups = _formulas_of(run).groups == "all"
    constants = {
        "STRATEGIES": strategies,
        "COMPOSITIONS": compositions,
        "GROUP_SIZE": lattice.group_size,
        "GROUP_MEMBERS": tuple(map(tuple, group_members(lattice))),
        "GROUPS_OF_A_PLAYER": lattice.group_size if is_in_all_groups else 1,
        "PAYOFF_TYPE": payoffs.precision,
        "IS_PRECISE": is_precise,
        "TIE": TIE,
        "MUTATES": mutates,
    }
    price_count = BEFORE_TABLES + len(payoffs.formulas) * compositions
    return Design(
        rules=Path(__file__).with_name("rules.cuh"),
        constants=tuple(constants.items()),
        lattice_name=run.lattice,
        size=run.size,
        reach=3 if is_in_all_groups else 2,  # from the learner to the last member of its model's groups
        attempt_bytes=16 if mutates else 8,
        price_bytes=price_count * np.dtype(payoffs.precision).itemsize,
        site_fields=strategies + 1,
        column_kinds=strategies,
        highest_cell=strategies - 1,
        at_once=moves_at_once(run.choices),
    )


def _prices(run: Run, design: Design) -> np.ndarray:
    is_precise = dict(design.constants)["IS_PRECISE"]
    payoffs = _payoffs_of(run, is_precise)
    points = np.array(run.points, float)
    tables = payoff_tables(payoffs, len(run.game.strategies), design.lattice.group_size, points)

    rounded = points[:, -BEFORE_TABLES:].astype(np.float32)  # so in either precision, as in the reference
    noise, mutation = rounded.astype(payoffs.precision).T
    if is_precise:
        noise = np.maximum(noise, VANISHING_NOISE)
    return np.column_stack([noise, mutation, tables.reshape(len(points), -1)])


def _census(run: Run, counts: np.ndarray) -> np.ndarray:
    """Return the shares that `spatialpgg.engine.population` describes."""
    strategies = len(run.game.strategies)
    sites = math.prod(run.shape)
    ends_of_bonds = sites * (LATTICES[run.lattice].group_size - 1)
    players, unlike_ends, pure_columns = np.split(counts, [strategies, strategies + 1], axis=1)
    return np.concatenate([players / sites, pure_columns / run.size, unlike_ends / ends_of_bonds], axis=1)


FORMULAS_ON_GPU = GpuSpec(_designs, _prices, _census)
