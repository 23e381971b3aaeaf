"""The shipped game `two_player` in EGTtools, as its users write a game on a network: a class with one method."""

import time

import egttools.numerical.structure
import numpy as np

from spatialpgg.model.lattices import lattice_groups


class Dilemma(egttools.games.AbstractSpatialGame):
    def __init__(self, temptation: float) -> None:
        super().__init__()
        self.per_cooperator = temptation, 1.0

    def calculate_fitness(self, strategy_index: int, state: np.ndarray) -> float:
        return self.per_cooperator[strategy_index] * state[1]

    def nb_strategies(self) -> int:
        return 2


def play(start: np.ndarray, temptation: float, noise: float, attempts: int) -> float:
    """The CPU seconds, without those of setting up. It keeps only the shares of the start, which should be random."""
    members = lattice_groups("square", len(start)).table()[1].reshape(start.size, -1)
    game = Dilemma(temptation)
    network = egttools.numerical.structure.Network(2, 1 / noise, 0, dict(enumerate(members[:, 1:].tolist())), game)
    network.initialize_state(np.bincount(start.ravel()).astype(np.uint64))
    began = time.process_time()
    for _ in range(attempts):
        network.update_population()
    return time.process_time() - began
