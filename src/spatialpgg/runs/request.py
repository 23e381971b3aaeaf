"""From what a user asks for to a checked Run."""

import itertools
import math
import os
from collections.abc import Mapping
from typing import Annotated, Any, Self

import pandas as pd
import xarray as xr
from pydantic import Field, model_validator

from spatialpgg.errors import Refusal
from spatialpgg.games import keys, reading
from spatialpgg.games.checks import check_fit, check_varied_are_used, checked_start
from spatialpgg.games.registry import DEFAULT_GAME, game_of, new_run
from spatialpgg.games.rules.definition import RulesFile
from spatialpgg.games.start_labels import shares_in
from spatialpgg.inputs import parsing, values
from spatialpgg.inputs.paths import entered
from spatialpgg.model.game import Game
from spatialpgg.model.lattices import Graph
from spatialpgg.model.run import GIVEN, Run


class _Request(keys.OfGame):
    seed: Annotated[values.Several[values.Seed], values.WHOLE_GRID]
    size: int
    rounds: values.Round
    start: str
    snapshots: values.Snapshots
    engine: str
    mean_of_all_rounds: bool = False

    @classmethod
    def game_keys(cls, game: Game) -> keys.Fields:
        lists = keys.required(keys.keys_for(game, game.axes))
        return {
            **{name: (values.Several[kind], field) for name, (kind, field) in lists.items()},  # type: ignore[valid-type]
            **keys.keys_for(game, game.choices),
            "size": (keys.size(game), ...),
            "start": (keys.start_name(game), ...),
            "engine": (keys.one_of(*game.engines), game.default_engine),
        }

    @model_validator(mode="after")
    def _fit_together(self) -> Self:
        values.check_snapshots(self.snapshots, self.rounds)
        engine = self.GAME.engines[self.engine]
        engine.check_choices(dict(self))
        engine.check_size(self.size)
        if (runs := math.prod(len(getattr(self, name)) for name in (*self.GAME.axes, "seed"))) > values.MOST_RUNS:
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
    """Takes the keywords of `simulate`. `size` may be None if the start or the lattice has its own."""
    game, brought = _game_and_graph(given)
    start = _start(game, given, brought.get("graph"))
    _check_lists(game, given)
    given = {name: _drawn(value) for name, value in keys.without_usual(keys.with_plain_names(given), game).items()}
    given = {name: each.default for name, each in game.parameters.items() if each.default is not None} | given
    given |= {"start": start if isinstance(start, str) else "random"}
    if given.get("size") is None and ("graph" in brought or not isinstance(start, str)):
        given["size"] = len(brought["graph"].sites if "graph" in brought else start)
    fields = dict(values.checked(_Request.for_game(game), given))
    try:
        check_fit(game, fields, fields, fields["size"], fields["start"], brought.get("graph"))
        check_varied_are_used(game, fields, brought.get("rules"))
    except ValueError as error:
        raise Refusal(str(error)) from None
    if not isinstance(start, str):
        fields["start"] = checked_start(game_of(game.identity | fields), fields.get("lattice", "square"), start)
        if len(start) != fields["size"]:
            raise Refusal(f"start: the array is {len(start)} sites wide, but size is {fields['size']}")
    elif start.startswith(f"{GIVEN}-"):
        raise Refusal("start: should be a name, an array or its file")
    for name in (*game.axes, "seed"):
        fields[name] = tuple(fields[name]) if isinstance(given[name], list | Mapping) else fields[name][0]
    fields["snapshots"] = tuple(fields["snapshots"])
    return new_run(**game.identity, **fields, **brought)


def _game_and_graph(given: dict[str, Any]) -> tuple[Game, dict[str, Any]]:
    """Also returns the fields of a Run that settings only name. In `given`, a graph's name takes its place."""
    if (typed := given.pop("game", None)) is None:
        return DEFAULT_GAME, {}
    brought: dict[str, Any] = {}
    if isinstance(definition := reading.read_game(typed), RulesFile):
        brought["rules"] = definition
    if isinstance(lattice := reading.read_lattice(given.get("lattice", "square")), Graph):
        brought["graph"] = lattice
    given["lattice"] = lattice if isinstance(lattice, str) else lattice.name
    return game_of({"game": (definition.game if isinstance(definition, RulesFile) else definition).text}), brought


def _start(game: Game, given: dict[str, Any], graph: Graph | None) -> Any:
    """Takes it out of `given`: a name, or a checked array."""
    start = given.pop("start")
    if (shares := shares_in(start, list(game.strategies), graph)) is not None:
        return reading.named_shares(shares)
    if reading.is_array_file(start):
        start = reading.read_array(entered(start))
    lattice = game.lattice_in(given)
    return start if isinstance(start, str) else checked_start(game, lattice, start, graph)


def _check_lists(game: Game, given: Mapping[str, Any]) -> None:
    """A Series that holds several parameters must not pass for a list of values of one."""
    for name, value in given.items():
        series = value.to_series() if isinstance(value, xr.DataArray) and value.ndim == 1 else value
        labels = series.index.tolist() if isinstance(series, pd.Series) else []
        for label in labels:
            if label != name and parsing.plain_letters(label) in game.axes:
                raise Refusal(f"{name}: its label {label} is another parameter; give each as a keyword, with **")


def _drawn(value: Any) -> Any:
    """An iterable as a list, but no longer than it takes to refuse it."""
    return list(itertools.islice(value, values.MOST_RUNS + 1)) if parsing.is_sequence(value) else value
