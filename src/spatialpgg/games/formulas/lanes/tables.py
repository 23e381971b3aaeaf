"""What the kernel is compiled for, and the numbers that it reads, for one point in each lane. `board` has the rows."""

from typing import NamedTuple

import numpy as np

from spatialpgg.games.formulas.definition import RULES, FormulaDefinition
from spatialpgg.games.formulas.lanes.board import TERMS, Design
from spatialpgg.games.formulas.lanes.shortcut import is_linear, margin_and_weights, shortcut_formulas
from spatialpgg.games.formulas.payoffs import Payoffs
from spatialpgg.games.formulas.ties import precise_payoffs

IN_PAIRS = ("fermi", "proportional")  # the rules in which a learner meets one neighbour


class KernelTables(NamedTuple):
    design: Design
    constants: np.ndarray  # (size of group, row, lane)
    prices: np.ndarray  # (row, lane)


def kernel_tables(
    definition: FormulaDefinition,
    rule: str,
    points: np.ndarray,
    *,
    size: int,
    sizes: list[int],
    is_precise: bool,
    mutates: bool,
) -> KernelTables:
    """Return the tables for groups of these `sizes`. `size` is that of every group, and 0 on a graph."""
    payoffs = precise_payoffs(definition) if is_precise else definition.payoffs
    strategies = len(definition.strategies)
    only_own_group = definition.groups == "own"
    constants = _constants(payoffs, strategies, rule, points, sizes)

    noise_and_mutation = points[:, -2:].T.astype(np.float32)  # rounded so in either precision, as in the reference
    prices: np.ndarray = noise_and_mutation.astype(payoffs.precision, order="C")

    is_rough_fermi = rule == "fermi" and not is_precise
    has_shortcut = size > 0 and is_rough_fermi and all(map(is_linear, payoffs.formulas))
    if has_shortcut:
        groups_of_a_player = 1 if only_own_group else size
        with np.errstate(all="ignore"):
            weights = margin_and_weights(payoffs.formulas, constants[0, TERMS:], size, groups_of_a_player)
        prices = np.concatenate([prices, weights])

    design = Design(
        formulas=payoffs.formulas[:strategies],
        magnitudes=payoffs.formulas[strategies:],
        is_precise=is_precise,
        shortcut=shortcut_formulas(strategies),
        has_shortcut=has_shortcut,
        strategies=strategies,
        size=size,
        own=only_own_group,
        rule=RULES.index(rule),
        in_pairs=rule in IN_PAIRS,
        at_once=rule == "best",
        mutates=mutates,
        width=len(points),
        rows=constants.shape[1],
    )
    return KernelTables(design, constants, prices)


def _constants(payoffs: Payoffs, strategies: int, rule: str, points: np.ndarray, sizes: list[int]) -> np.ndarray:
    constants: np.ndarray = np.zeros((len(sizes), TERMS + len(payoffs.terms), len(points)), payoffs.precision)
    for rows, size in zip(constants, sizes, strict=True):
        rows[TERMS:] = payoffs.constants(points, size)
        if rule == "proportional":
            rows[:TERMS] = payoffs.extremes(rows[TERMS:], size, strategies)
    return constants
