"""The order in which phases follow each other along an axis, from runs that disagree near each line."""

from typing import NamedTuple

import numpy as np

CHANGE_COST = 0.75  # in values at which all seeds disagree, so one such value makes no island of another phase


class Stretch(NamedTuple):
    phase: str
    first: int
    last: int


def stretches(phases: np.ndarray) -> list[Stretch]:
    """Cut a table of phases over (value, seed) where that leaves the fewest runs misplaced (Viterbi's algorithm)."""
    names = np.unique(phases)
    misplaced = (phases[:, :, None] != names).mean(axis=1)
    # A lone value at an end of the range stands for all beyond the last window, so its majority decides.
    misplaced[[0, -1]] *= phases.shape[1]
    change = CHANGE_COST * (1 - np.eye(len(names)))
    cost, origins = misplaced[0], []
    for row in misplaced[1:]:
        ways = cost[:, None] + change
        origins.append(ways.argmin(axis=0))
        cost = ways.min(axis=0) + row
    path = [int(cost.argmin())]
    for origin in reversed(origins):
        path.append(origin[path[-1]])
    labels = np.array(path[::-1])
    firsts = np.flatnonzero(np.diff(labels, prepend=-1))
    lasts = np.append(firsts[1:], len(labels)) - 1
    return [Stretch(str(names[labels[i]]), int(i), int(j)) for i, j in zip(firsts, lasts, strict=True)]


def strategies(phase: str) -> frozenset[str]:
    return frozenset(phase.split("+"))


def sides_of(phase: str) -> frozenset[str]:
    """Its strategies, with punishers counted as cooperators."""
    return strategies(phase.replace("P", "C"))
