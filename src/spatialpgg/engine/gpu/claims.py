"""Lattices of any size, in the card's main memory. cuda/claims.cuh explains the method."""

import numpy as np

from spatialpgg.engine.gpu.card import Card
from spatialpgg.engine.gpu.design import Design, rounded_up
from spatialpgg.engine.gpu.geometry import steps_within
from spatialpgg.engine.gpu.method import CACHE_LINE, Method, Tuning

BYTES_PER_TILE = 16  # a claim in each of two tables
HANDOUT_BYTES = 8


class Claims(Method):
    def __init__(self, design: Design, card: Card, tuning: Tuning) -> None:
        super().__init__(design, card, tuning)
        self._reach = int(np.abs(steps_within(design.lattice, design.reach)).max())  # in unit cells along an axis
        tiles_along = max(1, design.size // (2 * self._reach))
        self._tiles = tiles_along**design.lattice.axes
        self.bytes_per_lattice = 2 * CACHE_LINE + rounded_up(BYTES_PER_TILE * self._tiles, CACHE_LINE)

    def source(self) -> str:
        return self.design.source("claims.cuh", {"REACH": self._reach, "CLAIMS_BYTES": self.bytes_per_lattice})

    def play(self, tasks: np.ndarray, scratch: int) -> np.ndarray:
        team_size = self._tiles / self._tuning.tiles_per_thread
        return self._carry_out_in_teams(tasks, scratch, "play_claims", team_size, HANDOUT_BYTES)
