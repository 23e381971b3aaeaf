"""The Run that a run file holds, and single runs of its batch."""

import json
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from spatialpgg.errors import Refusal
from spatialpgg.games.registry import new_run
from spatialpgg.model.contest_names import is_of_contests
from spatialpgg.model.description import Parameter
from spatialpgg.model.lattices import Graph, sites_in_graph
from spatialpgg.model.run import GIVEN, Run


def recorded_run(dataset: xr.Dataset, path: Path) -> Run:
    """Refuses a record that no release can have written. The engines trust a Run, and check no bounds."""
    try:
        settings = json.loads(dataset.attrs["parameters"])
        given: dict[str, Any] = {}
        if str(settings["start"]).startswith(GIVEN):
            given = {"start": dataset["initial_state"].to_numpy(), "start_name": settings["start"]}
        if sites_in_graph(str(settings.get("lattice"))):
            given["graph"] = Graph.of(dataset["site"].to_numpy().tolist(), dataset["edges"].to_numpy(), is_new=False)
        _check_sense(run := run_with(settings | given))
    except (KeyError, AttributeError, TypeError, ValueError, OverflowError, RecursionError) as error:
        raise Refusal(f"{path} does not record a run that can be simulated: {error}") from None
    return run


def _check_sense(run: Run) -> None:
    def whole(value: Any, least: int, most: int = 2**63 - 1) -> bool:
        return type(value) is int and least <= value <= most

    def number(value: Any, kind: Parameter) -> bool:
        is_finite = type(value) in (int, float) and math.isfinite(value)
        return is_finite and (kind.signed or (value > 0 if kind.positive else value >= 0))

    game, start = run.game, run.start
    several = {name: run.dimensions.get(name, (value,)) for name, value in run.values.items()}
    sound = {name: all(number(x, each) for x in several[name]) for name, each in game.parameters.items()}
    sound |= {option.name: run.choices[option.name] in option.choices for option in (game.variant, *game.options)}
    sound |= {name: False for name, values in several.items() if not values}
    sound |= {
        "size": whole(run.size, 2 if run.graph else 3),
        "rounds": whole(run.rounds, 0),
        "engine": run.engine in game.engines,
    }
    if run.graph:
        sound |= {"lattice": run.graph.name == run.lattice, "size": run.size == len(run.graph.sites)}
    sound["seed"] = bool(run.seeds) and all(whole(seed, 0) for seed in run.seeds)
    sound["snapshots"] = run.snapshots == tuple(sorted({at for at in run.snapshots if whole(at, 0, run.rounds)}))
    if isinstance(start, np.ndarray):
        fits = start.shape == run.shape and start.dtype in (np.int8, np.int32)
        sound["start"] = fits and min(game.cells.values()) <= start.min() <= start.max() <= game.highest_cell
    else:
        sound["start"] = is_of_contests(start, game.strategies, run.rounds) or start == game.spell_start(start)
    if odd := [name for name in sound if not sound[name]]:
        raise ValueError(f"{odd[0]} cannot be {run.settings[odd[0]]!r:.60}")
    run.engine_spec.check_choices(run.choices)
    run.engine_spec.check_size(run.size)


def run_with(settings: Mapping[str, Any]) -> Run:
    """The limits on input do not apply: what one release has stored, every later one must open."""
    return new_run(**{name: tuple(value) if isinstance(value, list) else value for name, value in settings.items()})


def picks_of(run: Run, lane: int | None, where: Mapping[str, float]) -> dict[str, int]:
    """The place along each dimension that a lane's number or some values name."""
    shape = list(map(len, run.dimensions.values()))
    picks = {}
    if lane is not None:
        if where or not 0 <= lane < np.prod(shape):
            raise Refusal(f"lane: should be from 0 to {int(np.prod(shape)) - 1}, and not be combined with values")
        picks = dict(zip(run.dimensions, map(int, np.unravel_index(lane, shape)), strict=True))
    for name, value in where.items():
        if name not in run.values:
            raise Refusal(f"{name}: the runs have no such parameter, but {', '.join(run.values)}")
        held = np.atleast_1d(run.values[name])
        nearest = int(np.abs(held - value).argmin())
        if not abs(held[nearest] - value) <= 1e-9:
            raise Refusal(f"{name}: the file holds no run at {value}; the nearest is {held[nearest]}")
        if name in run.dimensions:
            picks[name] = nearest
    return picks
