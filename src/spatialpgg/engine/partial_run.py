"""A run under way: its lattices, and what has been measured so far."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from spatialpgg.engine.state import NEVER, State
from spatialpgg.model.run import Run

NOT_BEGUN = -1
Batch = tuple[np.ndarray, int]  # the places of some points, and that of one seed
Places = tuple[np.ndarray, int | np.ndarray]  # likewise, but each point may have a seed of its own


@dataclass
class PartialRun:
    """Every array is over (point, seed, ...), and each lattice has a round of its own. So work can stop anywhere."""

    reached: np.ndarray  # the round, or NOT_BEGUN; samples and snapshots up to it are filled in
    series: np.ndarray  # (..., observable, time)
    snapshots: np.ndarray  # (..., snapshot, y, x)
    lattices: np.ndarray  # this and the next three as in State
    extinct: np.ndarray
    marks: dict[str, np.ndarray] = field(default_factory=dict)
    traits: np.ndarray | None = None
    trait_snapshots: np.ndarray | None = None  # (..., snapshot, y, x, word)
    averages: np.ndarray | None = None  # as `series`, over the rounds since the sample before; if the run keeps them

    @classmethod
    def blank(cls, run: Run) -> "PartialRun":
        layout = run.game.layout(run)
        runs = (len(run.points), len(run.seeds))
        lattices = (*runs, *run.shape)
        pictures = (*runs, len(run.snapshots), *run.shape)
        series = (*runs, layout.observables + len(run.earnings), len(run.recorded_rounds))
        return cls(
            reached=np.full(runs, NOT_BEGUN),
            series=np.zeros(series),
            snapshots=np.zeros(pictures, np.int8),
            lattices=np.zeros(lattices, np.int8),
            extinct=np.full((*runs, layout.kinds), NEVER),
            marks={name: np.zeros(runs + shape, bool) for name, shape in layout.marks.items()},
            traits=np.zeros((*lattices, layout.words), np.int64) if layout.words else None,
            trait_snapshots=np.zeros((*pictures, layout.words), np.int64) if layout.words else None,
            averages=np.zeros(series) if run.keeps_averages else None,
        )

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, np.ndarray]) -> "PartialRun":
        """Undo `arrays`."""
        marks = dict(arrays)
        return cls(
            reached=marks.pop("reached"),
            series=marks.pop("series"),
            snapshots=marks.pop("snapshots"),
            lattices=marks.pop("lattices"),
            extinct=marks.pop("extinct"),
            traits=marks.pop("traits", None),
            trait_snapshots=marks.pop("trait_snapshots", None),
            averages=marks.pop("averages", None),
            marks=marks,
        )

    @classmethod
    def joined(cls, parts: Sequence["PartialRun"]) -> "PartialRun":
        """Return one with the points of all, one after another."""
        if len(parts) == 1:
            return parts[0]
        arrays = {name: np.concatenate([part.arrays[name] for part in parts]) for name in parts[0].arrays}
        return cls.from_arrays(arrays)

    @property
    def arrays(self) -> dict[str, np.ndarray]:
        """All that it has, by name."""
        present = {name: array for name, array in vars(self).items() if isinstance(array, np.ndarray)}
        return present | self.marks

    def view(self, place: slice | tuple[slice, slice]) -> "PartialRun":
        """Return some of its points and seeds, without a copy."""
        return PartialRun.from_arrays({name: array[place] for name, array in self.arrays.items()})

    def furthest_behind(self, batch: Batch) -> np.ndarray:
        """Return those lanes of a batch. Rounds differ if a run was stopped, and is taken up with another width."""
        lanes, _ = batch
        reached = self.reached[batch]
        return lanes[reached == reached.min()]

    def state_of(self, batch: Places) -> State:
        """Return the state of lattices that have all reached the same round."""
        return State(
            round=int(self.reached[batch][0]),
            lattices=self.lattices[batch],
            extinct=self.extinct[batch],
            marks={name: flags[batch] for name, flags in self.marks.items()},
            traits=None if self.traits is None else self.traits[batch],
            is_resumed=True,
        )

    def keep_state(self, batch: Places, state: State) -> None:
        self.lattices = _wide_enough(self.lattices, state.lattices)
        self.lattices[batch] = state.lattices
        self.reached[batch] = state.round
        self.extinct[batch] = state.extinct
        for name, flags in self.marks.items():
            flags[batch] = state.marks[name]
        if self.traits is not None:
            self.traits[batch] = state.traits

    def keep_samples(self, played: Run, batch: Places, first: int, counts: np.ndarray) -> None:
        """Keep an engine's census over (lane, field, time), from sample `first` on. `played` has the batch's points.

        The earnings at the end of a census are recorded as they are.
        """
        lanes, replicate = batch
        own_counts, earnings = np.split(counts, [counts.shape[1] - len(played.earnings)], axis=1)
        series = np.concatenate([played.game.series_from(played, played.points, own_counts), earnings], axis=1)
        self.series[lanes, replicate, :, first : first + counts.shape[-1]] = series

    def keep_snapshot(self, batch: Places, number: int, state: State) -> None:
        where = (*batch, number)
        self.snapshots = _wide_enough(self.snapshots, state.lattices)
        self.snapshots[where] = state.lattices
        if self.trait_snapshots is not None:
            self.trait_snapshots[where] = state.traits


class RunUnderWay(NamedTuple):
    """All that it takes to play on."""

    run: Run  # on an ensemble, with the graphs on which it has begun
    partial: PartialRun


def _wide_enough(array: np.ndarray, lattices: np.ndarray) -> np.ndarray:
    """Return the array, or a wider copy of it if these cells would wrap around in it."""
    if lattices.max() > np.iinfo(array.dtype).max:
        return array.astype(np.int32)
    return array
