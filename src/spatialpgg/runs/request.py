"""From what a user asks for to a checked Run."""

import itertools
import math
import os
from collections.abc import Mapping
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from spatialpgg.engine.limits import check_engine, check_size
from spatialpgg.errors import Refusal
from spatialpgg.games import DEFAULT_GAME, game_of, keys, new_run
from spatialpgg.inputs import parsing, values
from spatialpgg.model.run import Run

SWEPT = (*DEFAULT_GAME.axes, "seed")
_Lists: Any = keys.keys_for(DEFAULT_GAME.axes, several=True, required=True)
_Choices: Any = keys.keys_for(DEFAULT_GAME.choices)


class _Request(_Choices, _Lists):
    seed: Annotated[values.Several[values.Seed], values.WHOLE_GRID]
    size: values.Size
    rounds: values.Round
    start: keys.StartName
    snapshots: values.Snapshots
    engine: keys.EngineName

    @model_validator(mode="after")
    def _fit_together(self) -> Self:
        values.check_snapshots(self.snapshots, self.rounds)
        check_engine(self.engine, dict(self))
        check_size(self.engine, self.size)
        if (runs := math.prod(len(getattr(self, name)) for name in SWEPT)) > values.MOST_RUNS:
            raise ValueError(f"the lists make {runs:,} runs, and one call takes at most {values.MOST_RUNS:,}")
        return self


class RunOptions(values.Keys):
    """How a run is carried out. None of this changes a bit of it."""

    cores: Annotated[int, Field(ge=1), values.WHOLE]
    progress: bool | None
    checkpoint_seconds: values.Positive


def checked_options(cores: Any, progress: Any, checkpoint_seconds: Any = 30) -> RunOptions:
    cores = os.cpu_count() or 1 if parsing.word(cores) == "all" else cores
    return values.checked(RunOptions, {"cores": cores, "progress": progress, "checkpoint_seconds": checkpoint_seconds})


def checked_run(**given: Any) -> Run:
    """Takes the keywords of `simulate`. `size` may be None if `start` is an array."""
    given = {name: value if name == "start" else _drawn(value) for name, value in given.items()}
    lattice = None if isinstance(given["start"], str) else _checked_lattice(given["start"])
    if lattice is not None:
        given |= {"start": "random", "size": len(lattice) if given["size"] is None else given["size"]}
    fields = dict(values.checked(_Request, given))
    for name in SWEPT:
        fields[name] = tuple(fields[name]) if isinstance(given[name], list | Mapping) else fields[name][0]
    if lattice is not None:
        if len(lattice) != fields["size"]:
            raise Refusal(f"start: the array is {len(lattice)} sites wide, but size is {fields['size']}")
        if lattice.max() > (game := game_of(fields)).highest_cell:
            raise Refusal(f"start: with {game.title} a site holds at most {game.highest_cell} (got {lattice.max()})")
        fields["start"] = lattice
    fields["snapshots"] = tuple(fields["snapshots"])
    return new_run(**fields)


def _drawn(value: Any) -> Any:
    """An iterable as a list, but no longer than it takes to refuse it."""
    return list(itertools.islice(value, values.MOST_RUNS + 1)) if parsing.is_sequence(value) else value


def _checked_lattice(start: Any) -> np.ndarray:
    if getattr(start, "name", None) in ("strategy", "activity"):
        raise Refusal(
            f"start: {start.name} has 0 for a defector; give final_state, or activity.where(strategy, -1).data"
        )
    if np.ma.is_masked(start):
        raise Refusal("start: has masked sites; fill them")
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
    if array.dtype.kind not in "iuf" or not (array.min() >= -1 and array.max() <= DEFAULT_GAME.highest_cell):
        raise Refusal(f"start: should hold -1 for a defector, and else a number from 0 to {DEFAULT_GAME.highest_cell}")
    if array.dtype.kind == "f" and (array % 1).any():
        raise Refusal("start: should hold whole numbers")
    return array.astype(np.int8 if array.max() <= np.iinfo(np.int8).max else np.int32, order="C")
