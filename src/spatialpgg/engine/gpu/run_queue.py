"""Many runs on one card at once. It fills each PartialRun just as `engine.driver` does on the CPU."""

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from spatialpgg.engine.gpu.batch import CardBatch, Selection
from spatialpgg.engine.gpu.card import Card
from spatialpgg.engine.gpu.design import HIGHEST_IN_BYTE, Design, GpuSpec
from spatialpgg.engine.gpu.launcher import Launcher, method_for
from spatialpgg.engine.gpu.method import Tuning
from spatialpgg.engine.gpu.workspace import Workspace
from spatialpgg.engine.partial_run import NOT_BEGUN, PartialRun, RunUnderWay
from spatialpgg.engine.settling import first_state, settling_runs
from spatialpgg.engine.state import State
from spatialpgg.errors import Refusal
from spatialpgg.model.run import Run

# Of the card's free memory. The rest is left for what CUDA rounds up, and for the kernels.
SHARE_FOR_LATTICES = 1 / 2
SHARE_FOR_WORKSPACE = 1 / 4
MOST_WORKSPACE_BYTES = 8 * 2**30  # more would make no launch faster

MOST_LATTICES = 2**14  # on the card; far fewer keep it busy
MOST_LATTICES_IN_BATCH = 2**10
MOST_BYTES_IN_BATCH = 2**28  # unless one lattice has more. The host holds a batch twice while it is copied.


class _Waiting(NamedTuple):
    """Lattices that are not yet on the card."""

    selection: Selection
    settling: list[list[RunUnderWay]]  # for each seed, the runs from whose ends its start is made


class GpuQueue:
    """Runs can join at any time, and wait until the card has room. Only one thread may use it."""

    def __init__(self, card: Card, spec_of: Callable[[Run], GpuSpec], tuning: Tuning) -> None:
        free = card.free_bytes()
        self.card = card
        self._spec_of = spec_of
        self._tuning = tuning
        self._lattice_budget = int(SHARE_FOR_LATTICES * free)
        self._workspace = Workspace(card, min(int(SHARE_FOR_WORKSPACE * free), MOST_WORKSPACE_BYTES))
        self._launchers: dict[Design, Launcher] = {}

        self._runs: list[RunUnderWay] = []  # that were added, and have not been returned
        self._unsettled: list[_Waiting] = []
        self._waiting: deque[_Waiting] = deque()
        self._batches: list[CardBatch] = []

    def __len__(self) -> int:
        return len(self._runs)

    def check_fits(self, run: Run) -> None:
        """Refuse a run that a GPU does not play, or of which not even one lattice fits this card."""
        for design in set(self._spec_of(run).designs(run)):
            self._most_in_batch(design)

    def add(self, under_way: RunUnderWay) -> None:
        self.check_fits(under_way.run)
        self._enqueue_run(under_way)
        self._runs.append(under_way)

    def advance(self) -> list[RunUnderWay]:
        """Play for a moment, and return the runs that have finished.

        The smallest lattices come first, so that searches reach their large stages together, and fill the card.
        """
        self._release_settled()
        self._fill_card()
        if self._batches:
            designs = [batch.selection.design for batch in self._batches]
            self._play(min(designs, key=lambda design: design.sites))

        finished = [under_way for under_way in self._runs if _is_finished(under_way)]
        self._runs = [under_way for under_way in self._runs if not _is_finished(under_way)]
        if not self._runs:
            self._workspace.release()
        return finished

    def save(self) -> None:
        """Bring every PartialRun up to date. Between two saves it keeps the state of the first."""
        for batch in self._batches:
            batch.save()

    def reached(self, under_way: RunUnderWay) -> np.ndarray:
        """Return what `partial.reached` would be after a save."""
        reached = under_way.partial.reached.copy()
        for batch in self._batches:
            if batch.selection.under_way.partial is under_way.partial:
                reached[batch.selection.places] = batch.reached
        return reached

    # Waiting

    def _enqueue_run(self, under_way: RunUnderWay) -> None:
        designs = self._spec_of(under_way.run).designs(under_way.run)
        for selection in _unfinished_selections(under_way, designs):
            self._enqueue(selection)

    def _enqueue(self, selection: Selection) -> None:
        """Cut it into batches that fit the card."""
        most = self._most_in_batch(selection.design)
        for first in range(0, len(selection.lanes), most):
            part = selection.part(slice(first, first + most))
            settling = []
            if part.saved_round == NOT_BEGUN:
                settling = [self._enqueue_settling(run) for run in part.runs_by_seed()]
            line = self._unsettled if any(settling) else self._waiting
            line.append(_Waiting(part, settling))

    def _enqueue_settling(self, run: Run) -> list[RunUnderWay]:
        begun = [RunUnderWay(settling, PartialRun.blank(settling)) for settling in settling_runs(run)]
        for under_way in begun:
            self._enqueue_run(under_way)
        return begun

    def _enqueue_wider(self, selection: Selection) -> None:
        """Play these lattices again from their last save, in cells of four bytes."""
        if selection.design.is_wide:
            raise self._spec_of(selection.under_way.run).overflow()
        self._enqueue(selection._replace(design=replace(selection.design, is_wide=True)))

    def _release_settled(self) -> None:
        unsettled: list[_Waiting] = []
        for waiting in self._unsettled:
            has_settled = all(_is_finished(run) for runs in waiting.settling for run in runs)
            (self._waiting if has_settled else unsettled).append(waiting)
        self._unsettled = unsettled

    # The card's memory

    def _most_in_batch(self, design: Design) -> int:
        workspace_bytes = self._launcher(design).bytes_per_round(lattices=1, seeds=1)
        that_fit = min(self._lattice_budget // design.held_bytes, self._workspace.most_bytes // workspace_bytes)
        if that_fit == 0:
            needed = max(design.held_bytes / SHARE_FOR_LATTICES, workspace_bytes / SHARE_FOR_WORKSPACE)
            free = self._lattice_budget / SHARE_FOR_LATTICES
            raise Refusal(
                f"size: one lattice needs {needed / 1e9:.2g} GB on the GPU, and {free / 1e9:.2g} GB are free. "
                "Ask for a smaller lattice, or for the device cpu."
            )
        return min(that_fit, MOST_LATTICES_IN_BATCH, max(1, MOST_BYTES_IN_BATCH // design.held_bytes))

    def _fill_card(self) -> None:
        lattices = sum(len(batch.selection.lanes) for batch in self._batches)
        held_bytes = sum(batch.selection.held_bytes for batch in self._batches)
        while self._waiting and lattices < MOST_LATTICES:
            selection = self._waiting[0].selection
            if held_bytes + selection.held_bytes > self._lattice_budget:
                return
            states = _states_of(self._waiting.popleft())
            if not selection.design.is_wide and any(state.lattices.max() > HIGHEST_IN_BYTE for state in states):
                self._enqueue_wider(selection)
                continue
            self._batches.append(CardBatch(self.card, self._spec_of(selection.under_way.run), selection, states))
            lattices += len(selection.lanes)
            held_bytes += selection.held_bytes

    # Playing

    def _launcher(self, design: Design) -> Launcher:
        if design not in self._launchers:
            method = method_for(design, self.card, self._tuning)
            self._launchers[design] = Launcher(method, self.card, self._workspace)
        return self._launchers[design]

    def _play(self, design: Design) -> None:
        alike = [batch for batch in self._batches if batch.selection.design == design]
        overflowed = self._launcher(design).play(alike)
        for batch in alike:
            if batch.is_finished:
                batch.save()
        self._batches = [batch for batch in self._batches if not batch.is_finished and batch not in overflowed]
        for batch in overflowed:
            self._enqueue_wider(batch.selection)


def _is_finished(under_way: RunUnderWay) -> bool:
    return bool(under_way.partial.reached.min() == under_way.run.rounds)


def _unfinished_selections(under_way: RunUnderWay, designs: list[Design]) -> Iterator[Selection]:
    """Yield the lattices of each design and round. `designs` has one for each point."""
    run, partial = under_way
    for design in dict.fromkeys(designs):
        has_design = np.array([each == design for each in designs])
        for round_ in np.unique(partial.reached[has_design]):
            if round_ < run.rounds:
                is_there = partial.reached == round_
                replicates, lanes = np.nonzero(has_design & is_there.T)
                yield Selection(under_way, lanes, replicates, design)


def _states_of(waiting: _Waiting) -> list[State]:
    selection = waiting.selection
    if selection.saved_round != NOT_BEGUN:
        return [selection.under_way.partial.state_of(selection.places)]
    states = []
    for run, settling in zip(selection.runs_by_seed(), waiting.settling, strict=True):
        states.append(first_state(run, [under_way.partial for under_way in settling]))
    return states
