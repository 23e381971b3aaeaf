"""A way to play many attempts of a round at once, with the result that they have one after another."""

import math
from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from spatialpgg.engine.gpu.card import WARP, Card, Grid
from spatialpgg.engine.gpu.design import MOST_THREADS, Design, rounded_up
from spatialpgg.engine.gpu.task import TASK
from spatialpgg.package.compiled import LOADING

CACHE_LINE = 128  # bytes. A counter that all blocks use has one to itself.


class Tuning(NamedTuple):
    """How the work is laid out on the card. None of this changes a bit."""

    uses_levels: bool = True  # for lattices that fit a block's shared memory
    last_level: int = 255
    shortlisted_share: float = 1 / 3  # of the widest level's attempts, for which the shortlist has room
    most_threads: int = MOST_THREADS  # in a block
    tiles_per_thread: float = 3  # of the claims; with fewer, more attempts wait in vain
    sites_per_thread: float = 16  # where all learn at once


class Method(ABC):
    """It needs scratch memory for each lattice, or for each round of each seed."""

    bytes_per_lattice = 0
    bytes_per_seed_round = 0

    def __init__(self, design: Design, card: Card, tuning: Tuning) -> None:
        self.design = design
        self._card = card
        self._tuning = tuning
        self._most_threads = min(tuning.most_threads, card.most_threads, MOST_THREADS)

    @abstractmethod
    def source(self) -> str:
        """Return the CUDA source of its kernels."""

    @abstractmethod
    def play(self, tasks: np.ndarray, scratch: int) -> np.ndarray:
        """Return the tasks with their answers. `scratch` is the address of the memory that it has asked for."""

    @cached_property
    def _module(self) -> Any:
        with LOADING:
            return self._card.compile(self.source())

    def _carry_out(self, tasks: np.ndarray, kernel: str, grid: Grid, *arguments: int) -> np.ndarray:
        on_card = self._card.upload(tasks)
        self._card.launch(self._module, kernel, grid, on_card.ptr, *arguments)
        return self._card.download(on_card.ptr, len(tasks), TASK)

    def _carry_out_in_teams(
        self, tasks: np.ndarray, scratch: int, kernel: str, team_size: float, shared_bytes: int = 0
    ) -> np.ndarray:
        """Give each task its own zeroed scratch, and a team of about so many threads, as far as the card has them.

        Blocks that wait for each other must all be on the card at once. One for each processor always is.
        """
        self._card.clear(scratch, len(tasks) * self.bytes_per_lattice)
        tasks["scratch"] = scratch + self.bytes_per_lattice * np.arange(len(tasks))

        processors_per_task = max(1, self._card.processors // len(tasks))
        blocks = min(math.ceil(team_size / self._most_threads), processors_per_task)
        threads = min(rounded_up(math.ceil(team_size / blocks), WARP), self._most_threads)
        grid = Grid(len(tasks) * blocks, threads, shared_bytes, is_cooperative=blocks > 1)
        return self._carry_out(tasks, kernel, grid, blocks)
