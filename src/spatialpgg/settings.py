"""From what a user asks for to a checked Run, and from a Run to the parameters that a file records."""

import dataclasses
import itertools
import math
from collections.abc import Mapping
from typing import Any, Self

import numpy as np
from pydantic import model_validator

from spatialpgg import values
from spatialpgg.model.parameters import AXES, DEFAULT_READING, DEFECTOR, MOST_ACTIVITY, MOST_EVENTS_SIZE, Run
from spatialpgg.refusal import Refusal
from spatialpgg.values import Number, Positive, Several

GIVEN = "given"  # how a file names a start that was an array; it holds the array too


class _Settings(values.Keys):
    r: Several[Number]
    alpha: Several[Number]
    delta: Several[Number]
    noise: Several[Positive]
    seed: Several[values.Seed]
    size: values.Size
    rounds: values.Round
    punishment: values.Punishment
    start: values.StartName
    snapshots: values.Snapshots
    engine: values.EngineName
    reading: values.Reading

    @model_validator(mode="after")
    def _fit_together(self) -> Self:
        check_snapshots(self.snapshots, self.rounds)
        check_engine(self.engine, self.reading)
        check_size(self.engine, self.size)
        runs = math.prod(len(getattr(self, name)) for name in (*AXES, "seed"))
        if runs > values.MOST_RUNS:
            raise ValueError(f"the lists make {runs:,} runs, and one call takes at most {values.MOST_RUNS:,}")
        return self


def check_snapshots(snapshots: list[int], rounds: int) -> None:
    if snapshots and snapshots[-1] > rounds:
        raise ValueError(f"snapshots: round {snapshots[-1]} comes after the last round, {rounds}")


def check_engine(engine: str, reading: str) -> None:
    if engine == "events" and reading != DEFAULT_READING:
        raise ValueError(f"reading: the events engine knows only {DEFAULT_READING}, not {reading}")


def check_size(engine: str, size: int) -> None:
    if engine == "events" and size > MOST_EVENTS_SIZE:
        raise ValueError(f"size: the events engine takes at most {MOST_EVENTS_SIZE} (got {size})")


def checked_run(**given: Any) -> Run:
    """Takes every field of Run. `size` may be None if `start` is an array."""
    given = {name: value if name == "start" else _drawn(value) for name, value in given.items()}
    lattice = None if isinstance(given["start"], str) else _checked_lattice(given["start"])
    if lattice is not None:
        given |= {"start": "random", "size": len(lattice) if given["size"] is None else given["size"]}
    fields = dict(values.checked(_Settings, given))
    for name in (*AXES, "seed"):
        fields[name] = tuple(fields[name]) if isinstance(given[name], list | Mapping) else fields[name][0]
    if lattice is not None:
        if len(lattice) != fields["size"]:
            raise Refusal(f"start: the array is {len(lattice)} sites wide, but size is {fields['size']}")
        if fields["punishment"] == "steady" and lattice.max() > 1:
            raise Refusal(f"start: a steady player is -1, 0 or 1 (got {lattice.max()})")
        fields["start"] = lattice
    fields["snapshots"] = tuple(fields["snapshots"])
    return Run(**fields)


def _drawn(value: Any) -> Any:
    """An iterable as a list, but no longer than it takes to refuse it."""
    return list(itertools.islice(value, values.MOST_RUNS + 1)) if values.is_sequence(value) else value


def _checked_lattice(start: Any) -> np.ndarray:
    if getattr(start, "name", None) in ("strategy", "activity"):
        raise Refusal(
            f"start: {start.name} has 0 for a defector; give final_state, or activity.where(strategy, -1).data"
        )
    if getattr(start, "dims", None) == ("x", "y"):
        start = start.transpose()
    if isinstance(start, range) or max(getattr(start, "shape", ()), default=0) > values.MOST_SIZE:
        raise Refusal(f"start: should be a name, or a square array at most {values.MOST_SIZE} sites wide")
    try:
        array = np.asarray(start)
    except ValueError:
        raise Refusal("start: the rows differ in length") from None
    if array.ndim != 2 or array.shape[0] != array.shape[1] or len(array) < 3:
        raise Refusal(f"start: should be a name, or a square array at least 3 sites wide (got shape {array.shape})")
    if array.dtype.kind not in "iuf" or not (array.min() >= DEFECTOR and array.max() <= MOST_ACTIVITY):
        raise Refusal(f"start: should hold -1 for a defector and else π, a number from 0 to {MOST_ACTIVITY}")
    if array.dtype.kind == "f" and (array % 1).any():
        raise Refusal("start: should hold whole numbers")
    return array.astype(np.int8 if array.max() <= np.iinfo(np.int8).max else np.int32, order="C")


def parameters_of(run: Run) -> dict[str, Any]:
    """The keywords of `simulate`, as JSON values."""
    fields = {field.name: getattr(run, field.name) for field in dataclasses.fields(run)}
    fields["start"] = run.start if isinstance(run.start, str) else GIVEN
    return {name: list(value) if isinstance(value, tuple) else value for name, value in fields.items()}
