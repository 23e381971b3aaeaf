"""Runs that differ only in their points and their starts are played as one batch, since further lanes cost little.

A lattice's bits do not depend on the others in its batch, so each run comes out as it would alone.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from spatialpgg.engine.driver import advance
from spatialpgg.engine.partial_run import NOT_BEGUN, PartialRun
from spatialpgg.model.run import Run
from spatialpgg.provenance.record import canonical
from spatialpgg.runs.batch_shape import BatchShape
from spatialpgg.runs.cpu import most_lanes

# In sites. A larger lattice waits for memory, and a batch of such runs would need more than their job has asked for.
SMALL_LATTICE = 2**16


def group_into_batches(runs: Sequence[Run]) -> list[list[Run]]:
    """Put each run into the first batch that has its settings, and room for it."""
    batches: list[list[Run]] = []
    batches_with: dict[str, list[list[Run]]] = defaultdict(list)
    for run in runs:
        candidates = batches_with[_shared_settings(run)]
        with_room = [batch for batch in candidates if _has_room(batch, run)]
        if with_room:
            with_room[0].append(run)
        else:
            new_batch = [run]
            candidates.append(new_batch)
            batches.append(new_batch)
    return batches


def _shared_settings(run: Run) -> str:
    """Return, as text, what all runs of a batch must agree in."""
    may_differ = dict.fromkeys([*run.game.axes, "start"])
    return canonical(run.settings | may_differ)


def _has_room(batch: Sequence[Run], newcomer: Run) -> bool:
    shape = BatchShape.of(newcomer)
    if shape.sites > SMALL_LATTICE:
        return False
    lanes_taken = sum(len(run.points) for run in batch)
    return lanes_taken + shape.points <= most_lanes(shape)


def merge_runs(batch: Sequence[Run]) -> Run:
    """Return one run with the points of all. It is only played; each part is stored alone."""
    if len(batch) == 1:
        return batch[0]
    points = tuple(point for run in batch for point in run.points)
    return replace(batch[0], chosen=points)


def merge_partials(batch: Sequence[Run], partials: Sequence[PartialRun]) -> PartialRun:
    """Return the state of the merged run. That knows only one start, so each run first lays out its own."""
    if len(batch) == 1:
        return partials[0]
    for run, partial in zip(batch, partials, strict=True):
        if partial.reached.min() == NOT_BEGUN:
            advance(replace(run, rounds=0), partial, len(run.points))
    return PartialRun.joined(partials)


def split_batch(batch: Sequence[Run], merged: PartialRun) -> list[PartialRun]:
    """Return each run's part of the merged state, without a copy."""
    parts = []
    first = 0
    for run in batch:
        end = first + len(run.points)
        parts.append(merged.view(slice(first, end)))
        first = end
    return parts
