"""Many small lattices, each in the shared memory of one block. cuda/levels.cuh explains the method."""

import math

import numpy as np

from spatialpgg.engine.gpu.card import WARP, Card, Grid
from spatialpgg.engine.gpu.design import ALIGNMENT, MOST_THREADS, Design, rounded_up
from spatialpgg.engine.gpu.geometry import steps_within
from spatialpgg.engine.gpu.method import Method, Tuning

WORD = 4  # bytes of a rank, or of the length of a level or a list
RESERVED_BYTES = 1024  # of a processor's shared memory, that CUDA takes for each block
SORTING_THREADS = 256


class Levels(Method):
    def __init__(self, design: Design, card: Card, tuning: Tuning) -> None:
        super().__init__(design, card, tuning)
        levels = tuning.last_level + 1
        self._places = design.size**design.lattice.axes
        self._nearby = _nearby_places(design)
        self._table_bytes = rounded_up(WORD * (levels + 1) + self._places, ALIGNMENT)
        self._widest_level = math.ceil(self._places / len(self._nearby))  # about; the first level is the widest
        self._shortlist_room = math.ceil(self._widest_level * tuning.shortlisted_share)
        self._playing_bytes = design.lattice_bytes + 2 * WORD + self._shortlist_room * design.attempt_bytes
        self.bytes_per_seed_round = rounded_up(design.sites * (design.attempt_bytes + WORD) + WORD * levels, ALIGNMENT)

    def fits_shared_memory(self) -> bool:
        return max(self._table_bytes, self._playing_bytes) <= self._card.shared_bytes

    def source(self) -> str:
        constants = {
            "LAST_LEVEL": self._tuning.last_level,
            "NEARBY_PLACES": self._nearby,
            "SCHEDULE_BYTES": self.bytes_per_seed_round,
            "SHORTLIST_ROOM": self._shortlist_room,
            "PLAYING_BYTES": self._playing_bytes,
            "TABLE_BYTES": self._table_bytes,
        }
        return self.design.source("levels.cuh", constants)

    def play(self, tasks: np.ndarray, scratch: int) -> np.ndarray:
        seed_rounds, first_of_task = _seed_rounds_of(tasks)
        if len(seed_rounds):
            self._make_schedules(seed_rounds, scratch)
        tasks["scratch"] = scratch + self.bytes_per_seed_round * first_of_task
        grid = Grid(len(tasks), self._playing_threads(len(tasks)), self._playing_bytes)
        return self._carry_out(tasks, "play_levels", grid)

    def _make_schedules(self, seed_rounds: np.ndarray, schedules: int) -> None:
        wanted = self._card.upload(seed_rounds)
        finding = Grid(len(seed_rounds), WARP, self._table_bytes)
        sorting = Grid(len(seed_rounds), min(SORTING_THREADS, self._most_threads))
        self._card.launch(self._module, "find_levels", finding, wanted.ptr, schedules)
        self._card.launch(self._module, "sort_attempts", sorting, wanted.ptr, schedules)

    def _playing_threads(self, lattices: int) -> int:
        """Share a processor's threads among the blocks that it holds, but give none more than a level can keep busy."""
        that_fit = (self._card.shared_bytes + RESERVED_BYTES) // (self._playing_bytes + RESERVED_BYTES)
        blocks_per_processor = min(that_fit, math.ceil(lattices / self._card.processors))
        share = MOST_THREADS // blocks_per_processor
        threads = min(share, rounded_up(self._widest_level, WARP), self._most_threads)
        return max(WARP, threads // WARP * WARP)


def _nearby_places(design: Design) -> list[tuple[int, ...]]:
    """Return the places within reach of the origin, each once. On a tiny lattice several steps lead to one."""
    steps = np.array(steps_within(design.lattice, design.reach))
    places = map(tuple, (steps % design.size).tolist())
    return list(dict.fromkeys(places))


def _seed_rounds_of(tasks: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return each (seed, round) that needs a schedule, and where those of each task begin.

    Tasks that begin at the same round of the same seed share theirs.
    """
    beginnings = np.column_stack([tasks["seed"], tasks["begun"].astype(np.uint64)])
    streams, stream_of_task = np.unique(beginnings, axis=0, return_inverse=True)
    stream_of_task = stream_of_task.ravel()
    lengths = np.zeros(len(streams), np.int64)
    np.maximum.at(lengths, stream_of_task, tasks["until"] - tasks["begun"])
    first_of_stream = np.cumsum(lengths) - lengths

    seed_rounds = np.repeat(streams, lengths, axis=0)
    place_in_stream = np.arange(len(seed_rounds)) - np.repeat(first_of_stream, lengths)
    seed_rounds[:, 1] += place_in_stream.astype(np.uint64) + 1
    return seed_rounds, first_of_stream[stream_of_task]
