"""From what a user asks of `simulate` to a checked Run."""

import itertools
import math
import os
from collections.abc import Mapping
from typing import Annotated, Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr
from pydantic import Field

from spatialpgg.errors import Refusal
from spatialpgg.games import reading
from spatialpgg.games.checks import check_fit, check_varied_are_used, checked_start
from spatialpgg.games.key_types import EngineName, Size, StartName, default_from
from spatialpgg.games.keys import (
    GameKeys,
    OfGame,
    named_game,
    one_value,
    several_values,
    with_plain_names,
    without_fixed_keys,
)
from spatialpgg.games.observable_formulas import NO_PAYOFFS
from spatialpgg.games.registry import DEFAULT_GAME, game_of
from spatialpgg.games.rules.definition import RulesFile
from spatialpgg.games.start_labels import shares_in
from spatialpgg.inputs import parsing
from spatialpgg.inputs.paths import entered
from spatialpgg.inputs.validation import Keys, Typed, checked
from spatialpgg.inputs.values import (
    MOST_RUNS,
    WHOLE,
    WHOLE_GRID,
    Device,
    Positive,
    Round,
    Seed,
    Several,
    Snapshots,
    check_snapshots,
)
from spatialpgg.model.game import Game
from spatialpgg.model.lattices import Graph, sites_in_graph
from spatialpgg.model.run import GIVEN, Run
from spatialpgg.runs.devices import CPU


class RunRequest(OfGame):
    """The keywords of `simulate` that define a run. A graph stands here by its name, and an array as `random`."""

    seed: Annotated[Several[Seed], WHOLE_GRID]
    size: Size
    rounds: Round
    start: StartName
    snapshots: Snapshots
    engine: EngineName = default_from(lambda game: game.default_engine)
    mean_of_all_rounds: bool = False
    payoffs: bool = False

    @classmethod
    def game_keys(cls, game: Game) -> GameKeys:
        return several_values(game, game.axes, required=True) | one_value(game, game.choices)

    @classmethod
    def fill_in(cls, typed: Typed, game: Game) -> Typed:
        defaults = {name: parameter.default for name, parameter in game.parameters.items()}
        return {name: default for name, default in defaults.items() if default is not None} | typed

    @property
    def choices(self) -> dict[str, str]:
        return self.game.choices_in(self.game_values)

    @property
    def lists(self) -> dict[str, list[Any]]:
        """The values of each parameter, and then the seeds."""
        return {axis: self.game_values[axis] for axis in self.game.axes} | {"seed": self.seed}

    def check(self) -> None:
        check_snapshots(self.snapshots, self.rounds)
        engine = self.game.engines[self.engine]
        engine.check_choices(self.choices)
        engine.check_size(self.size)
        if self.payoffs and not self.game.payoffs:
            raise ValueError(f"payoffs: {NO_PAYOFFS}")
        runs = math.prod(len(values) for values in self.lists.values())
        if runs > MOST_RUNS:
            raise ValueError(f"the lists make {runs:,} runs, and one call takes at most {MOST_RUNS:,}")


class RunOptions(Keys):
    """How a run is carried out. None of this changes a bit of it."""

    cores: Annotated[int, Field(ge=1), WHOLE]
    progress: bool | None
    checkpoint_seconds: Positive
    device: Device


class _GameRead(NamedTuple):
    """A game, with the things that a run's settings only name."""

    game: Game
    rules: RulesFile | None = None
    graph: Graph | None = None


def checked_options(cores: Any, progress: Any, checkpoint_seconds: Any = 30, device: Any = CPU) -> RunOptions:
    if parsing.word(cores) == "all":
        cores = os.cpu_count() or 1
    typed = {"cores": cores, "progress": progress, "checkpoint_seconds": checkpoint_seconds, "device": device}
    return checked(RunOptions, typed)


def checked_run(options: Mapping[str, Any] = {}, /, **keywords: Any) -> Run:
    """Return the run for the keywords of `simulate`. `size` may be None if the start or the lattice has its own.

    `options` are keywords that are no part of a run, unless its game has a parameter of that name.
    """
    game, rules, graph = _read_game_and_lattice(keywords)
    keywords |= {name: value for name, value in options.items() if name in game.parameters}
    start = _read_start(keywords.pop("start"), game, game.lattice_in(keywords), graph)
    _check_labels_of_lists(keywords, game)

    typed = without_fixed_keys(with_plain_names(keywords), game)
    typed = {name: _as_list_if_iterable(value) for name, value in typed.items()}
    typed["start"] = start if isinstance(start, str) else "random"
    if typed.get("size") is None:
        typed |= _implied_size(game.lattice_in(keywords), start)
    request = checked(RunRequest, typed, context=game)

    try:
        check_fit(game, request.choices, request.lists, request.size, request.start, graph)
        check_varied_are_used(game, request.lists, rules)
    except ValueError as error:
        raise Refusal(str(error)) from None

    chosen_game = game_of(game.identity | request.choices)
    return Run(
        game=chosen_game,
        values=_values_with_dimensions(request, typed),
        choices=request.choices,
        size=request.size,
        rounds=request.rounds,
        start=_start_played(start, request, chosen_game),
        snapshots=tuple(request.snapshots),
        engine=request.engine,
        graph=graph,
        rules=rules,
        mean_of_all_rounds=request.mean_of_all_rounds,
        payoffs=request.payoffs,
    )


def _read_game_and_lattice(keywords: Typed) -> _GameRead:
    """Open their files. This takes `game` out of the keywords, and leaves there the name of the lattice or graph."""
    typed_game = keywords.pop("game", None)
    if typed_game is None:
        return _GameRead(DEFAULT_GAME)

    definition = reading.read_game(typed_game)
    rules = definition if isinstance(definition, RulesFile) else None
    game = named_game({"game": reading.text_of(definition)})

    lattice = reading.read_lattice(keywords.get("lattice", "square"))
    if isinstance(lattice, Graph):
        keywords["lattice"] = lattice.name
        return _GameRead(game, rules, lattice)
    keywords["lattice"] = lattice
    return _GameRead(game, rules)


def _read_start(typed: Any, game: Game, lattice: str, graph: Graph | None) -> str | np.ndarray:
    """Return the name of the start, or its checked cells."""
    shares = shares_in(typed, list(game.strategies), graph)
    if shares is not None:
        return reading.named_shares(shares)
    if reading.is_array_file(typed):
        typed = reading.read_array(entered(typed))
    if isinstance(typed, str):
        return typed
    return checked_start(game, lattice, typed, graph)


def _check_labels_of_lists(keywords: Mapping[str, Any], game: Game) -> None:
    """Refuse a Series that holds several parameters. It must not pass for a list of values of one."""
    for name, value in keywords.items():
        if isinstance(value, xr.DataArray) and value.ndim == 1:
            value = value.to_series()
        if not isinstance(value, pd.Series):
            continue
        for label in value.index.tolist():
            if label != name and parsing.plain_letters(label) in game.axes:
                raise Refusal(f"{name}: its label {label} is another parameter; give each as a keyword, with **")


def _as_list_if_iterable(value: Any) -> Any:
    """An endless iterable is read only as far as it takes to refuse it."""
    if parsing.is_sequence(value):
        return list(itertools.islice(value, MOST_RUNS + 1))
    return value


def _implied_size(lattice: str, start: str | np.ndarray) -> dict[str, int]:
    if sites_in_graph(lattice):
        return {"size": sites_in_graph(lattice)}
    if isinstance(start, np.ndarray):
        return {"size": len(start)}
    return {}


def _values_with_dimensions(request: RunRequest, typed: Typed) -> dict[str, Any]:
    """Return `Run.values`. What was typed as a list or a grid is a dimension, even with a single value."""
    values = {}
    for name, listed in request.lists.items():
        is_dimension = isinstance(typed.get(name), list | Mapping)
        values[name] = tuple(listed) if is_dimension else listed[0]
    return values


def _start_played(start: str | np.ndarray, request: RunRequest, chosen_game: Game) -> str | np.ndarray:
    """Return the start's one spelling, or its cells. These are checked again, now that the variant is known."""
    if isinstance(start, str):
        if start.startswith(f"{GIVEN}-"):
            raise Refusal("start: should be a name, an array or its file")
        return request.start
    cells = checked_start(chosen_game, chosen_game.lattice_in(request.choices), start)
    if len(cells) != request.size:
        raise Refusal(f"start: the array is {len(cells)} sites wide, but size is {request.size}")
    return cells
