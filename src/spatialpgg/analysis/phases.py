"""The name of a phase, such as C+D, and the phase that one run points to. See docs/methods.md."""

from collections.abc import Iterable, Mapping

import numpy as np

from spatialpgg.analysis.front import TRANSIENT
from spatialpgg.model.game import Game

Shares = Mapping[str, np.ndarray]  # of each strategy, over time


def phase_name(members: Iterable[str]) -> str:
    return "+".join(members)


def strategies(phase: str) -> frozenset[str]:
    """Return the strategies in the name of a phase."""
    return frozenset(phase.split("+"))


def sides_of(game: Game, phase: str) -> frozenset[str]:
    """Return which sides live in a phase: the defectors, the others, or both."""
    return frozenset(game.strategies[name].side for name in strategies(phase))


def present_at(shares: Shares, sample: int) -> list[str]:
    """Return the strategies that hold any site at a sample."""
    return [name for name, share in shares.items() if share[sample] > 0]


def phase_of_slab(defectors: str, time: np.ndarray, shares: Shares, is_intact: np.ndarray, last: int) -> str:
    """Return the phase that a run of defectors against the others points to, by its samples up to `last`.

    That is its survivors, unless a front still stands between them or the defectors are dead.
    `is_intact` tells for each sample whether a front stands.
    """
    of_defectors = shares[defectors]
    if of_defectors[last] == 0:
        last = int(np.argmax(of_defectors == 0))  # what follows their death is chance
    present = present_at(shares, last)
    if len(present) > 1 and defectors in present:
        front_life = time[: last + 1][is_intact[: last + 1]].max(initial=0)
        if front_life <= time[last] / 2:
            return phase_name(present)
        after_transient = np.searchsorted(time, TRANSIENT * time[last])
        if of_defectors[last] > of_defectors[after_transient]:
            return defectors
        present.remove(defectors)  # they retreat
    # Without defectors all earn the same, and the majority is the likeliest heir.
    return max(present, key=lambda name: shares[name][last])
