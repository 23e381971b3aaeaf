"""The shipped game `two_player` in EGTtools, as its users write a game on a network: a class with one method."""

import time

import egttools.numerical.structure
import numpy as np

from spatialpgg.model.lattices import lattice_groups

STRATEGIES = 2
COOPERATOR = 1  # and a defector is 0
MUTATION_RATE = 0


class Dilemma(egttools.games.AbstractSpatialGame):
    def __init__(self, temptation: float) -> None:
        super().__init__()
        self.per_cooperator = (temptation, 1.0)  # what each strategy earns from a cooperating neighbour

    def calculate_fitness(self, strategy_index: int, state: np.ndarray) -> float:
        """Return a player's payoff. `state` counts its neighbours by strategy."""
        return self.per_cooperator[strategy_index] * state[COOPERATOR]

    def nb_strategies(self) -> int:
        return STRATEGIES


def seconds_to_play(start: np.ndarray, temptation: float, noise: float, attempts: int) -> float:
    """Return the CPU seconds, without setting up. It keeps only the shares of the start, which should be random."""
    game = Dilemma(temptation)
    selection_strength = 1 / noise
    neighbours = _square_lattice(len(start))
    network = egttools.numerical.structure.Network(STRATEGIES, selection_strength, MUTATION_RATE, neighbours, game)
    players_by_strategy = np.bincount(start.ravel())
    network.initialize_state(players_by_strategy.astype(np.uint64))

    began = time.process_time()
    for _ in range(attempts):
        network.update_population()
    return time.process_time() - began


def _square_lattice(side: int) -> dict[int, list[int]]:
    """Return the neighbours of each site."""
    _, members = lattice_groups("square", side).table()
    groups = members.reshape(side**2, -1)
    neighbours = groups[:, 1:]  # a group begins with its centre
    return dict(enumerate(neighbours.tolist()))
