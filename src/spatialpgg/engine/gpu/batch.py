"""Some lattices of one run on the card, and all that they leave in the run's PartialRun."""

import bisect
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from spatialpgg.engine.gpu.card import Card
from spatialpgg.engine.gpu.design import Design, GpuSpec
from spatialpgg.engine.gpu.playback import average_counted_rounds
from spatialpgg.engine.gpu.task import HAS_FROZEN, TASK
from spatialpgg.engine.partial_run import NOT_BEGUN, RunUnderWay
from spatialpgg.engine.state import State
from spatialpgg.model.run import Run


class Selection(NamedTuple):
    """Some lattices of a run, all at the same round. Those of one seed stand together."""

    under_way: RunUnderWay
    lanes: np.ndarray  # the place of each one's point
    replicates: np.ndarray  # and of its seed
    design: Design

    @property
    def places(self) -> tuple[np.ndarray, np.ndarray]:
        """Where they are in the arrays of the PartialRun."""
        return self.lanes, self.replicates

    @property
    def saved_round(self) -> int:
        return int(self.under_way.partial.reached[self.lanes[0], self.replicates[0]])

    @property
    def held_bytes(self) -> int:
        return len(self.lanes) * self.design.held_bytes

    def part(self, which: slice | np.ndarray) -> "Selection":
        return self._replace(lanes=self.lanes[which], replicates=self.replicates[which])

    def as_run(self) -> Run:
        """Return a run with a point for each lattice, and with the first seed."""
        run = self.under_way.run
        every_point = run.points
        return run.only([every_point[lane] for lane in self.lanes.tolist()], run.seeds[self.replicates[0]])

    def runs_by_seed(self) -> list[Run]:
        return [self.part(self.replicates == replicate).as_run() for replicate in np.unique(self.replicates)]


class Stretch(NamedTuple):
    """The rounds that a batch plays in one launch."""

    begun: int
    until: int
    counted: np.ndarray  # the rounds at which the card takes a census


class CardBatch:
    """The card holds the cells, the marks and the prices. The extinctions travel with each launch."""

    def __init__(self, card: Card, spec: GpuSpec, selection: Selection, states: Sequence[State]) -> None:
        """`states` hold the selection's lattices, one after another."""
        self.selection = selection
        self.reached = selection.saved_round  # all up to this round is recorded
        self._card = card
        self._spec = spec
        self._played = selection.as_run()
        self._times = self._played.recorded_rounds
        self._stops = sorted({*self._played.snapshots, self._played.rounds})
        self._mark_shapes = {name: flags.shape[1:] for name, flags in states[0].marks.items()}
        self._extinct = np.concatenate([state.extinct for state in states])

        count = len(selection.lanes)
        self._is_changing = np.ones(count, bool)
        self._latest_counts = np.zeros((count, selection.design.fields), np.int64)
        self._prices = card.upload(spec.prices(self._played, selection.design))
        self._lattices = card.upload(_packed(states, selection.design))
        self._tasks = self._lasting_fields()

        run, partial = selection.under_way
        self._averages = None if partial.averages is None else partial.averages[selection.places]
        self._earnings = None
        if run.payoffs:
            self._earnings = run.game.earnings_census(self._played, self._played.points, self._played.seeds[0])

    @property
    def is_finished(self) -> bool:
        return self.reached == self._played.rounds

    @property
    def changing_count(self) -> int:
        return int(self._is_changing.sum())

    @property
    def changing_seeds(self) -> int:
        return len(np.unique(self.selection.replicates[self._is_changing]))

    def next_stretch(self, most_rounds: int) -> Stretch:
        """It ends where the lattices are needed on the host: for a snapshot, for payoffs, or at the end of the run."""
        begun = max(self.reached, 0)
        until = min(begun + most_rounds, self._next_stop())
        if self._earnings:
            is_every_round_counted = self._averages is not None
            next_counted = self.reached + 1 if is_every_round_counted else self._times[self._samples_by(self.reached)]
            until = min(until, int(next_counted))
        if self._averages is not None:
            return Stretch(begun, until, np.arange(begun, until + 1))
        return Stretch(begun, until, self._samples_until(until))

    def tasks(self, stretch: Stretch) -> np.ndarray:
        """Return one for each lattice that can still change."""
        tasks = self._tasks[self._is_changing]
        tasks["begun"] = stretch.begun
        tasks["until"] = stretch.until
        tasks["extinct"][:, : self._extinct.shape[1]] = self._extinct[self._is_changing]
        return tasks

    def take_answers(self, stretch: Stretch, tasks: np.ndarray, counts: np.ndarray) -> None:
        """Record a launch. `counts` is over (task, census, field); a lattice that froze may have fewer."""
        played = np.flatnonzero(self._is_changing)
        last_taken = np.maximum(tasks["censuses"] - 1, 0)
        wanted = np.arange(len(stretch.counted))
        taken = np.minimum(wanted, last_taken[:, None])
        each_task = np.arange(len(tasks))

        of_all = np.repeat(self._latest_counts[:, None], len(wanted), axis=1)
        of_all[played] = counts[each_task[:, None], taken]
        self._latest_counts[played] = counts[each_task, last_taken]
        self._extinct[played] = tasks["extinct"][:, : self._extinct.shape[1]]
        self._is_changing[played] = tasks["outcome"] != HAS_FROZEN
        self._record(stretch, of_all.swapaxes(1, 2))

        while not self.is_finished and not self._is_changing.any():
            self._skip_to_next_stop()

    def save(self) -> None:
        """Bring the PartialRun up to date."""
        if self.reached == self.selection.saved_round:
            return
        partial = self.selection.under_way.partial
        partial.keep_state(self.selection.places, self._state())
        if partial.averages is not None:
            partial.averages[self.selection.places] = self._averages

    # Recording

    def _skip_to_next_stop(self) -> None:
        """All lattices are frozen, so one census stands for every round."""
        stretch = Stretch(self.reached, self._next_stop(), counted=np.array([self.reached]))
        self._record(stretch, self._latest_counts[..., None])

    def _record(self, stretch: Stretch, counts: np.ndarray) -> None:
        """`counts` is over (lattice, field, counted round). The last census holds until the stretch ends."""
        partial = self.selection.under_way.partial
        first_sample = self._samples_by(self.reached)
        samples = self._samples_until(stretch.until)
        self.reached = stretch.until

        if len(stretch.counted):
            census = self._census_from(counts)
            if len(samples):
                latest = np.searchsorted(stretch.counted, samples, side="right") - 1
                partial.keep_samples(self._played, self.selection.places, first_sample, census[..., latest])
            if self._averages is not None:
                self._average(stretch, census, self._averages)
        if self.reached in self._played.snapshots:
            partial.keep_snapshot(self.selection.places, self._played.snapshots.index(self.reached), self._state())

    def _average(self, stretch: Stretch, census: np.ndarray, averages: np.ndarray) -> None:
        if stretch.begun == 0:  # that round is its own average, and its earnings are no longer those of the lattices
            census[..., 0] = self.selection.under_way.partial.series[*self.selection.places, :, 0]
        rounds = range(stretch.begun, stretch.until + 1)
        average_counted_rounds(averages, self._times, rounds, census, self._extinct)

    def _census_from(self, counts: np.ndarray) -> np.ndarray:
        """The earnings are those of the present lattices. A stretch that needs them has no other new census."""
        census = self._spec.census(self._played, counts)
        if self._earnings is None:
            return census
        earnings = self._earnings(self._state())
        return np.concatenate([census, np.repeat(earnings[..., None], census.shape[-1], axis=-1)], axis=1)

    def _next_stop(self) -> int:
        return self._stops[bisect.bisect_right(self._stops, self.reached)]

    def _samples_by(self, round_: int) -> int:
        """Count the recorded rounds up to this one."""
        return int(np.searchsorted(self._times, round_, side="right"))

    def _samples_until(self, until: int) -> np.ndarray:
        """Return the recorded rounds that are yet to come, up to this one."""
        return self._times[self._samples_by(self.reached) : self._samples_by(until)]

    # The lattices on the card

    def _lasting_fields(self) -> np.ndarray:
        selection = self.selection
        each = np.arange(len(selection.lanes))
        tasks = np.zeros(len(each), TASK)
        tasks["lattice"] = self._lattices.ptr + selection.design.lattice_bytes * each
        tasks["prices"] = self._prices.ptr + selection.design.price_bytes * each
        tasks["seed"] = np.array(selection.under_way.run.seeds, np.uint64)[selection.replicates]
        return tasks

    def _state(self) -> State:
        assert self.reached != NOT_BEGUN
        design = self.selection.design
        count = len(self._extinct)
        packed = self._card.download(self._lattices.ptr, (count, design.lattice_bytes), np.uint8)
        cells, flags = _cells_and_marks(packed, design)
        lattices = cells.reshape(count, *self._played.shape)
        marks = {name: flags.reshape(count, *shape) for name, shape in self._mark_shapes.items()}
        return State(self.reached, lattices, self._extinct, marks)


def _packed(states: Sequence[State], design: Design) -> np.ndarray:
    """Return the bytes of each lattice as the card holds them. No game has more than one kind of marks."""
    packed = np.zeros((sum(len(state.lattices) for state in states), design.lattice_bytes), np.uint8)
    first = 0
    for state in states:
        count = len(state.lattices)
        cells, flags = _cells_and_marks(packed[first : first + count], design)
        cells[:] = state.lattices.reshape(count, -1)
        for marks in state.marks.values():
            flags[:] = marks.reshape(count, -1)
        first += count
    return packed


def _cells_and_marks(packed: np.ndarray, design: Design) -> tuple[np.ndarray, np.ndarray]:
    cells = packed[:, : design.cell_bytes]
    flags = packed[:, design.cell_bytes : design.cell_bytes + design.marks]
    return cells.view(design.cell_type), flags.view(bool)
