"""One launch after another for the batches of one design, each short enough for Ctrl-C and checkpoints."""

import time
from collections.abc import Sequence

import numpy as np

from spatialpgg.engine.gpu.at_once import AtOnce
from spatialpgg.engine.gpu.batch import CardBatch, Stretch
from spatialpgg.engine.gpu.card import Card
from spatialpgg.engine.gpu.claims import Claims
from spatialpgg.engine.gpu.design import Design, rounded_up
from spatialpgg.engine.gpu.levels import Levels
from spatialpgg.engine.gpu.method import CACHE_LINE, Method, Tuning
from spatialpgg.engine.gpu.task import HAS_OVERFLOWED
from spatialpgg.engine.gpu.workspace import Workspace

SECONDS_PER_LAUNCH = 0.25
MOST_GROWTH = 4  # of the rounds, from one launch to the next
MOST_ROUNDS = 2**14  # in a launch
COUNT_BYTES = 8
COLUMN_BYTES = 4


def method_for(design: Design, card: Card, tuning: Tuning) -> Method:
    if design.at_once:
        return AtOnce(design, card, tuning)
    levels = Levels(design, card, tuning)
    if tuning.uses_levels and levels.fits_shared_memory():
        return levels
    return Claims(design, card, tuning)


class Launcher:
    def __init__(self, method: Method, card: Card, workspace: Workspace) -> None:
        self._method = method
        self._card = card
        self._workspace = workspace
        self._paced_rounds = 1  # that the next launch may play, if it has no more lattices than the last
        self._paced_lattices = 1

    def bytes_per_round(self, lattices: int, seeds: int) -> int:
        """Return the most workspace that a launch needs for each of its rounds."""
        design = self._method.design
        censuses = 3  # before the round, after it, and of a lattice that freezes
        per_lattice = censuses * design.fields * COUNT_BYTES + design.size * COLUMN_BYTES
        per_lattice += self._method.bytes_per_lattice
        return lattices * per_lattice + seeds * self._method.bytes_per_seed_round + CACHE_LINE

    def play(self, batches: Sequence[CardBatch]) -> list[CardBatch]:
        """Play as many of the batches as the workspace holds. Return those that overflowed, and so are spoilt."""
        began = time.monotonic()
        batches, most_rounds = self._what_fits(batches)
        lattices = sum(batch.changing_count for batch in batches)
        paced_rounds = self._paced_rounds * min(lattices, self._paced_lattices) // lattices
        rounds = max(1, min(most_rounds, paced_rounds))

        stretches = [batch.next_stretch(rounds) for batch in batches]
        tasks_by_batch = [batch.tasks(stretch) for batch, stretch in zip(batches, stretches, strict=True)]
        seeds = sum(batch.changing_seeds for batch in batches)
        tasks, counts = self._launch(tasks_by_batch, stretches, seeds)

        overflowed = []
        first = 0
        for batch, stretch in zip(batches, stretches, strict=True):
            own = slice(first, first + batch.changing_count)
            first = own.stop
            if (tasks["outcome"][own] == HAS_OVERFLOWED).any():
                overflowed.append(batch)
            else:
                batch.take_answers(stretch, tasks[own], counts[own])
        self._set_pace(tasks, time.monotonic() - began)
        return overflowed

    def _what_fits(self, batches: Sequence[CardBatch]) -> tuple[list[CardBatch], int]:
        """Return the first batches, and the rounds for which the workspace holds them."""
        taken = []
        needed = 0
        for batch in batches:
            more = self.bytes_per_round(batch.changing_count, batch.changing_seeds)
            if needed + more > self._workspace.most_bytes:
                break
            taken.append(batch)
            needed += more
        return taken, self._workspace.most_bytes // needed

    def _launch(
        self, tasks_by_batch: Sequence[np.ndarray], stretches: Sequence[Stretch], seeds: int
    ) -> tuple[np.ndarray, np.ndarray]:
        """Return all tasks with their answers, and their counts over (task, census, field)."""
        design = self._method.design
        tasks = np.concatenate(tasks_by_batch)
        each = np.arange(len(tasks))

        is_counted = _counted_flags(stretches)
        flags_on_card = self._card.upload(is_counted)
        batch_of_task = np.repeat(np.arange(len(stretches)), [len(own) for own in tasks_by_batch])
        tasks["is_counted"] = flags_on_card.ptr + is_counted.shape[1] * batch_of_task

        censuses = max(len(stretch.counted) for stretch in stretches) + 1  # a lattice that freezes takes one more
        count_bytes = censuses * design.fields * COUNT_BYTES
        column_bytes = design.size * COLUMN_BYTES
        zeroed_bytes = rounded_up(len(tasks) * (count_bytes + column_bytes), CACHE_LINE)
        rounds = is_counted.shape[1] - 1
        scratch_bytes = len(tasks) * self._method.bytes_per_lattice + seeds * rounds * self._method.bytes_per_seed_round

        address = self._workspace.address_of(zeroed_bytes + scratch_bytes)
        self._card.clear(address, zeroed_bytes)
        tasks["counts"] = address + count_bytes * each
        tasks["columns"] = address + count_bytes * len(tasks) + column_bytes * each
        answered = self._method.play(tasks, scratch=address + zeroed_bytes)
        return answered, self._card.download(address, (len(tasks), censuses, design.fields), np.int64)

    def _set_pace(self, tasks: np.ndarray, seconds: float) -> None:
        rounds = max(1, np.mean(tasks["until"] - tasks["begun"]))
        growth = SECONDS_PER_LAUNCH / max(seconds, SECONDS_PER_LAUNCH / MOST_GROWTH)
        self._paced_rounds = min(int(rounds * growth), MOST_ROUNDS)
        self._paced_lattices = len(tasks)


def _counted_flags(stretches: Sequence[Stretch]) -> np.ndarray:
    """Return whether a census is wanted, over (batch, round since its stretch began)."""
    longest = max(stretch.until - stretch.begun for stretch in stretches)
    flags = np.zeros((len(stretches), longest + 1), bool)
    for row, stretch in zip(flags, stretches, strict=True):
        row[stretch.counted - stretch.begun] = True
    return flags
