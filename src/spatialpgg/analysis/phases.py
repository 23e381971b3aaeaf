"""Phases, and the order in which they follow each other along an axis, from runs that disagree near each line."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from spatialpgg.model.game import Game

CHANGE_COST = 0.75  # in values at which all seeds disagree, so one such value makes no island of another phase


class Phase(dict[str, float]):
    """The strategies that are present, with their shares of the sites. Tables hold its name."""

    @classmethod
    def at(cls, shares: Mapping[str, np.ndarray], sample: int) -> "Phase":
        return cls({name: series[sample] for name, series in shares.items() if series[sample] > 0})

    @property
    def name(self) -> str:
        return "+".join(self)

    @property
    def majority(self) -> str:
        return max(self, key=self.__getitem__)


def strategies(name: str) -> frozenset[str]:
    return frozenset(name.split("+"))


def sides_of(game: Game, name: str) -> frozenset[str]:
    return frozenset(game.strategies[strategy].side for strategy in strategies(name))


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
