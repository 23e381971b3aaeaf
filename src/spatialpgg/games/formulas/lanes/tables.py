"""What the kernel is compiled for, and the numbers that it reads, for one point in each lane. `board` has the rows."""

from typing import NamedTuple

import numpy as np

from spatialpgg.games.formulas.definition import FormulaDefinition
from spatialpgg.games.formulas.lanes.board import NOISE, TERMS, Design
from spatialpgg.games.formulas.lanes.links import link_of, no_link
from spatialpgg.games.formulas.lanes.shortcut import is_linear, margin_and_weights, shortcut_formulas
from spatialpgg.games.formulas.payoffs import Payoffs
from spatialpgg.games.formulas.ties import precise_payoffs
from spatialpgg.games.own.updating import IMITATION, VANISHING_NOISE

WITH_A_LEARNER = ("fermi", "proportional", "death_birth", "best", IMITATION)  # in the order of `play_block`
IN_PAIRS = ("fermi", "proportional", IMITATION)  # the rules in which a learner meets one neighbour


class KernelTables(NamedTuple):
    design: Design
    constants: np.ndarray  # (size of group, row, lane)
    prices: np.ndarray  # (row, lane)
    imitation_terms: np.ndarray  # (term, lane)


def kernel_tables(
    definition: FormulaDefinition,
    rule: str,
    points: np.ndarray,
    *,
    size: int,
    sizes: list[int],
    at_once: bool,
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
    if is_precise:
        prices[NOISE] = np.maximum(prices[NOISE], VANISHING_NOISE)

    has_threshold = rule in ("fermi", IMITATION) and not is_precise
    has_shortcut = size > 0 and has_threshold and all(map(is_linear, payoffs.formulas))
    groups_of_a_player = 1 if only_own_group else size
    of_shortcut = np.zeros((1, len(points)), np.float32)
    link = no_link(len(points))
    with np.errstate(all="ignore"):
        if has_shortcut:
            of_shortcut = margin_and_weights(payoffs.formulas, constants[0, TERMS:], size, groups_of_a_player)
        if definition.chance and has_threshold:
            link = link_of(definition.chance, points, size, payoff_error=of_shortcut[0] / 2)
    prices = np.concatenate([prices, link.rows, of_shortcut])

    chance = definition.chance.formula(is_precise) if definition.chance else Payoffs((), (), np.float64)

    design = Design(
        formulas=payoffs.formulas[:strategies],
        magnitudes=payoffs.formulas[strategies:],
        is_precise=is_precise,
        shortcut=shortcut_formulas(strategies),
        has_shortcut=has_shortcut,
        imitation=chance.formulas,
        link=link.kind,
        strategies=strategies,
        size=size,
        own=only_own_group,
        rule=WITH_A_LEARNER.index(rule) if rule in WITH_A_LEARNER else 0,
        has_births=rule == "birth_death",
        in_pairs=rule in IN_PAIRS,
        at_once=at_once,
        mutates=mutates,
        width=len(points),
        rows=constants.shape[1],
    )
    return KernelTables(design, constants, prices, chance.unchecked_terms(points))


def _constants(payoffs: Payoffs, strategies: int, rule: str, points: np.ndarray, sizes: list[int]) -> np.ndarray:
    constants: np.ndarray = np.zeros((len(sizes), TERMS + len(payoffs.terms), len(points)), payoffs.precision)
    for rows, size in zip(constants, sizes, strict=True):
        rows[TERMS:] = payoffs.constants(points, size)
        if rule == "proportional":
            rows[:TERMS] = payoffs.extremes(rows[TERMS:], size, strategies)
    return constants
