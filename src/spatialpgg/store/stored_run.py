"""The Run that a run file holds, and single runs of its batch."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from spatialpgg.errors import Refusal
from spatialpgg.games.registry import new_run
from spatialpgg.model.contest_names import is_of_contests
from spatialpgg.model.description import Parameter
from spatialpgg.model.lattices import GRAPH, Graph
from spatialpgg.model.one_player_names import is_one_player
from spatialpgg.model.run import GIVEN, Run
from spatialpgg.model.settled_names import is_settled, read_settled

LARGEST_INTEGER = 2**63 - 1
SAME_VALUE = 1e-9  # the most by which a typed value may miss a stored one


def recorded_run(dataset: xr.Dataset, path: Path) -> Run:
    """Rebuild the run that a file holds.

    A record that no release can have written is refused, since the engines trust a Run and check no bounds.
    """
    try:
        settings = json.loads(dataset.attrs["parameters"])
        run = replace(run_with(settings), **_start_and_graph(dataset, settings))
        _check_block(run, dataset)
        _check_sense(run)
        run = with_stored_graphs(run, dataset)
    except (KeyError, AttributeError, TypeError, ValueError, OverflowError, RecursionError) as error:
        raise Refusal(f"{path} does not record a run that can be simulated: {error}") from None
    return run


def run_with(settings: Mapping[str, Any]) -> Run:
    """Build a run from recorded settings.

    The limits on input do not apply: what one release has stored, every later one must open.
    """
    keywords = {name: tuple(value) if isinstance(value, list) else value for name, value in settings.items()}
    return new_run(**keywords)


def with_stored_graphs(run: Run, dataset: xr.Dataset) -> Run:
    """Return a run on an ensemble with the graphs that a file holds for its seeds. networkx is not asked."""

    def stored_graph(seed: int) -> Graph:
        if dataset.sizes["site"] != run.size:
            raise ValueError(f"size cannot be {run.size}")
        edges = dataset["edges"]
        if "seed" in edges.dims:
            edges = edges.sel(seed=seed)
        return Graph.of(np.arange(run.size), edges.to_numpy(), is_new=False)

    return run.with_graphs(stored_graph)


def _start_and_graph(dataset: xr.Dataset, settings: Mapping[str, Any]) -> dict[str, Any]:
    """Return what the settings only name and the arrays hold, as fields of a Run."""
    keywords: dict[str, Any] = {}
    if str(settings["start"]).startswith(GIVEN):
        keywords["start"] = dataset["initial_state"].to_numpy()
        keywords["start_name"] = settings["start"]
    if GRAPH.fullmatch(str(settings.get("lattice"))):
        sites = dataset["site"].to_numpy().tolist()
        keywords["graph"] = Graph.of(sites, dataset["edges"].to_numpy(), is_new=False)
    return keywords


def _check_block(run: Run, dataset: xr.Dataset) -> None:
    """Raise a ValueError if it is a block that no study can have asked for, or has other seeds than its arrays."""
    length = run.seeds_in_block
    if not length:
        return
    is_sound = _is_whole(length) and length == dataset.sizes.get("seed") and _is_whole(run.values["seed"])
    if not is_sound or not is_one_player(run.start) or run.snapshots or run.payoffs:
        raise ValueError(f"seeds_in_block cannot be {length!r:.60}")


def _check_sense(run: Run) -> None:
    """Raise a ValueError that names the first setting with which the run cannot be played."""
    for name, is_sound in _soundness(run).items():
        if not is_sound:
            raise ValueError(f"{name} cannot be {run.settings[name]!r:.60}")
    run.engine_spec.check_choices(run.choices)
    run.engine_spec.check_size(run.size)


def _soundness(run: Run) -> dict[str, bool]:
    """Return for each setting whether it makes sense."""
    game = run.game
    sound = {}
    for name, parameter in game.parameters.items():
        values = _values_of(run, name)
        sound[name] = bool(values) and all(_suits(value, parameter) for value in values)
    choices = game.all_choices_in(run.choices)
    for option in (game.variant, *game.options):
        sound[option.name] = choices[option.name] in option.choices
    if run.graph:
        sound["lattice"] = run.graph.name == run.lattice
        sound["size"] = run.size == len(run.graph.sites)
    elif run.ensemble:
        sound["lattice"] = True
        sound["size"] = _is_whole(run.size) and run.size == run.ensemble.n
    else:
        sound["size"] = _is_whole(run.size, least=3)
    sound["rounds"] = _is_whole(run.rounds)
    sound["engine"] = run.engine in game.engines
    sound["seed"] = bool(run.seeds) and all(_is_whole(seed) for seed in run.seeds)
    possible_snapshots = {round_ for round_ in run.snapshots if _is_whole(round_, most=run.rounds)}
    sound["snapshots"] = run.snapshots == tuple(sorted(possible_snapshots))
    if run.payoffs:
        sound["payoffs"] = bool(game.payoffs)
    sound["start"] = _has_sound_start(run)
    return sound


def _values_of(run: Run, name: str) -> Sequence:
    return run.dimensions.get(name, (run.values[name],))


def _is_whole(value: Any, least: int = 0, most: int = LARGEST_INTEGER) -> bool:
    return type(value) is int and least <= value <= most


def _suits(value: Any, parameter: Parameter) -> bool:
    if type(value) not in (int, float) or not math.isfinite(value):
        return False
    return parameter.signed or value >= 0


def _has_sound_start(run: Run) -> bool:
    game = run.game
    start = run.start
    if not isinstance(start, np.ndarray):
        return _is_sound_name(run, start)
    if start.shape != run.shape or start.dtype not in (np.int8, np.int32):
        return False
    return min(game.cells.values()) <= start.min() and start.max() <= game.highest_cell


def _is_sound_name(run: Run, start: str) -> bool:
    game = run.game
    if is_settled(start):
        settled = read_settled(start)
        if settled.axis not in game.axes or not _suits(settled.value, game.parameters[settled.axis]):
            return False
        if not 0 <= settled.rounds <= run.rounds:
            return False
        start = settled.first_start
    return is_of_contests(start, game.strategies, run.rounds) or start == game.spell_start(start)


def picks_of(run: Run, lane: int | None, where: Mapping[str, float]) -> dict[str, int]:
    """Return the place along each dimension of a batch that a lane's number, or some values, name."""
    if lane is None:
        return _picks_at_values(run, where)
    shape = [len(values) for values in run.dimensions.values()]
    lanes = math.prod(shape)
    if where or not 0 <= lane < lanes:
        raise Refusal(f"lane: should be from 0 to {lanes - 1}, and not be combined with values")
    places = np.unravel_index(lane, shape)
    return {name: int(place) for name, place in zip(run.dimensions, places, strict=True)}


def _picks_at_values(run: Run, where: Mapping[str, float]) -> dict[str, int]:
    picks = {}
    for name, value in where.items():
        if name not in run.values:
            raise Refusal(f"{name}: the runs have no such parameter, but {', '.join(run.values)}")
        held = np.asarray(_values_of(run, name))
        nearest = int(np.abs(held - value).argmin())
        is_held = abs(held[nearest] - value) <= SAME_VALUE  # and false for a NaN
        if not is_held:
            raise Refusal(f"{name}: the file holds no run at {value}; the nearest is {held[nearest]}")
        if name in run.dimensions:
            picks[name] = nearest
    return picks
