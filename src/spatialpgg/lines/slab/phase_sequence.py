"""The sequence of phases along an axis that fits the most runs. Near each line the seeds disagree."""

from typing import NamedTuple

import numpy as np

CHANGE_COST = 0.75  # in values at which all seeds disagree, so one such value makes no island of another phase


class Stretch(NamedTuple):
    """Neighbouring values of one phase."""

    phase: str
    first: int  # the index of its lowest value
    last: int  # and of its highest


def stretches(phases: np.ndarray) -> list[Stretch]:
    """Cut a table of phases over (value, seed) where that leaves the fewest runs misplaced."""
    names = np.unique(phases)
    seeds = phases.shape[1]
    misplaced = (phases[:, :, None] != names).mean(axis=1)  # the share of the seeds, over (value, name)
    # A lone value at an end of the range stands for all beyond the last window, so its majority decides.
    misplaced[[0, -1]] *= seeds
    chosen = _cheapest_path(misplaced)
    firsts = np.flatnonzero(np.diff(chosen, prepend=-1))
    lasts = np.append(firsts[1:], len(chosen)) - 1
    found = []
    for first, last in zip(firsts, lasts, strict=True):
        found.append(Stretch(str(names[chosen[first]]), int(first), int(last)))
    return found


def _cheapest_path(costs: np.ndarray) -> np.ndarray:
    """Return a phase for each value, by Viterbi's algorithm. `costs` are over (value, phase); a change costs too."""
    change = CHANGE_COST * (1 - np.eye(costs.shape[1]))
    cost_so_far = costs[0]  # of the cheapest path that ends in each phase
    predecessors = []
    for cost_here in costs[1:]:
        ways = cost_so_far[:, None] + change  # over (the phase before, the phase here)
        predecessors.append(ways.argmin(axis=0))
        cost_so_far = ways.min(axis=0) + cost_here
    backwards = [int(cost_so_far.argmin())]
    for predecessor in reversed(predecessors):
        backwards.append(predecessor[backwards[-1]])
    return np.array(backwards[::-1])
