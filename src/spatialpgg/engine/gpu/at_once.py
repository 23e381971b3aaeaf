"""The synchronous update, on lattices of any size. See cuda/at_once.cuh."""

import numpy as np

from spatialpgg.engine.gpu.card import Card
from spatialpgg.engine.gpu.design import Design, rounded_up
from spatialpgg.engine.gpu.method import CACHE_LINE, Method, Tuning


class AtOnce(Method):
    def __init__(self, design: Design, card: Card, tuning: Tuning) -> None:
        super().__init__(design, card, tuning)
        self.bytes_per_lattice = CACHE_LINE + rounded_up(design.cell_bytes, CACHE_LINE)

    def source(self) -> str:
        return self.design.source("at_once.cuh", {"UPCOMING_BYTES": self.bytes_per_lattice})

    def play(self, tasks: np.ndarray, scratch: int) -> np.ndarray:
        team_size = self.design.sites / self._tuning.sites_per_thread
        return self._carry_out_in_teams(tasks, scratch, "play_at_once", team_size)
