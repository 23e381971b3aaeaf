"""The model as section 2 of the paper states it, group by group. Every engine is tested against this file.

`lattice[row, column]` is -1 for a defector, and else the cooperator's punishing activity π.
"""

from typing import Any

import numpy as np

from spatialpgg.games.punishment.parameters import (
    DEFECTOR,
    EVERY_ROUND,
    NEIGHBOURS,
    PER_GROUP,
    UNLESS_RAISED,
    UNLESS_SPREAD,
    PunishmentRules,
)
from spatialpgg.model.randomness import draw_attempt
from spatialpgg.package.compiled import compiled, inlined

Site = tuple[int, int]


@inlined
def group(centre: Site, size: int) -> tuple[Site, Site, Site, Site, Site]:
    """A site and its four neighbours. They are also the centres of the five groups that the site belongs to."""
    i, j = centre
    return (i, j), ((i + 1) % size, j), ((i - 1) % size, j), (i, (j + 1) % size), (i, (j - 1) % size)


@inlined
def account(lattice: np.ndarray, player: Site) -> tuple[int, int, int, int]:
    """The integers in equations 1 and 2, summed over the player's groups.

    The payoff is shares * r/G - contributions - costs * αΔ/k - fines * Δ/k.
    """
    shares = contributions = costs = fines = 0
    for centre in group(player, len(lattice)):
        cooperators = defectors = activity = 0
        for member in group(centre, len(lattice)):
            if lattice[member] == DEFECTOR:
                defectors += 1
            else:
                cooperators += 1
                activity += lattice[member]
        shares += cooperators
        if lattice[player] == DEFECTOR:  # equation 2
            fines += activity
        else:  # equation 1
            contributions += 1
            costs += defectors * lattice[player]
    return shares, contributions, costs, fines


@inlined
def imitates(shares: Any, contributions: Any, costs: Any, fines: Any, prices: tuple, logistic_noise: Any) -> Any:
    """Decide from y's account less x's, as 32-bit floats. All engines call this, so all round alike.

    The logistic noise is η = ln((1 - u) / u), for a uniform u. Then P_y - P_x < K η has the paper's chance,
    1 / (1 + exp((P_y - P_x) / K)).
    """
    share, contribution, cost, fine, noise = prices
    return (shares * share - contributions * contribution) - (costs * cost + fines * fine) < noise * logistic_noise


@inlined
def raise_witnesses(lattice: np.ndarray, raised: np.ndarray, defeated: Site, witnesses: int) -> None:
    """The remaining cooperators in the groups of the defeated one increase π by one."""
    size = len(lattice)
    seen = [defeated]
    for centre in group(defeated, size):
        if witnesses == NEIGHBOURS and centre != defeated:
            continue
        for member in group(centre, size):
            if lattice[member] != DEFECTOR and (witnesses == PER_GROUP or member not in seen):
                lattice[member] += 1
                raised[member] = True
                seen.append(member)


@inlined
def decay(lattice: np.ndarray, raised: np.ndarray, spread: np.ndarray, round_: int, reading: int) -> None:
    """After every second round, all punishers decrease π by one. The other readings alter when, or who."""
    if round_ % 2 == 1 and reading != EVERY_ROUND:
        return
    for site in np.ndindex(lattice.shape):
        spared = (reading == UNLESS_RAISED and raised[site]) or (reading == UNLESS_SPREAD and spread[0])
        if lattice[site] > 0 and not spared:
            lattice[site] -= 1
    raised[:] = False
    spread[0] = False


@compiled
def play_round(
    lattice: np.ndarray,
    raised: np.ndarray,
    spread: np.ndarray,
    prices: tuple,
    rules: PunishmentRules,
    seed: int,
    round_: int,
) -> None:
    """Play round number 1, 2, ... in place.

    `raised` marks the sites that raised π since the last decay, and `spread[0]` whether a defector spread since then.
    """
    size = len(lattice)
    for attempt in range(size * size):
        row, column, direction, logistic_noise = draw_attempt(seed, round_, attempt, size)
        x = int(np.int64(row)), int(np.int64(column))
        y = group(x, size)[1 + np.int64(direction)]
        of_x, of_y = account(lattice, x), account(lattice, y)
        shares, contributions = np.float32(of_y[0] - of_x[0]), np.float32(of_y[1] - of_x[1])
        costs, fines = np.float32(of_y[2] - of_x[2]), np.float32(of_y[3] - of_x[3])
        if not imitates(shares, contributions, costs, fines, prices, logistic_noise):
            continue
        if not rules.adaptive:  # a steady strategy is copied whole
            lattice[y] = lattice[x]
        elif lattice[x] != DEFECTOR:  # a convert starts with π = 0, a cooperator adopts π
            lattice[y] = 0 if lattice[y] == DEFECTOR else lattice[x]
        elif lattice[y] != DEFECTOR:  # a defector spreads
            lattice[y] = DEFECTOR
            spread[0] = True
            raise_witnesses(lattice, raised, y, rules.witnesses)
    if rules.adaptive:
        decay(lattice, raised, spread, round_, rules.decay)
