"""Simulate a run again from its file alone, and compare."""

import shlex
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import xarray as xr

from spatialpgg.errors import Refusal
from spatialpgg.games.rules.definition import RulesFile
from spatialpgg.games.rules.reading import read_rules
from spatialpgg.model.run import Run, dynamics_of
from spatialpgg.provenance.record import interpreting
from spatialpgg.runs.progress import SILENT, Display
from spatialpgg.runs.simulation import compute
from spatialpgg.store import netcdf
from spatialpgg.store.stored_run import picks_of, recorded_run
from spatialpgg.store.upgrade import dynamics_in

# Attributes that repeat parameters.
MIRRORED = ("engine", "generator", "seed", "size", "rounds", "start")  # and the game's choices


class Replay(NamedTuple):
    runs: int
    engine: str
    difference: str | None
    explanation: str = ""  # of a difference that comes from other dynamics


def replay(
    path: Path,
    engine: str | None = None,
    lane: int | None = None,
    where: Mapping[str, float] | None = None,
    cores: int = 1,
    display: Display = SILENT,
    game: Path | None = None,
) -> Replay:
    """The digests are ignored: a forger can recompute them. `lane` or `where` picks from a batch.

    `game` is the Python file of a run that had one. The text that the run file holds is never run.
    """
    recorded = netcdf.read_unchecked(path)
    if str(recorded.attrs.get("kind")) != "run":
        raise Refusal(f"{path} is no run file; spatialpgg trace leads to the runs behind it")
    whole = recorded_run(recorded, path)
    engines = whole.game.engines
    if engine and engine not in engines:
        raise Refusal(f"engine: this game has {' and '.join(engines)} (got {engine})")
    whole = replace(whole, rules=_rules(whole, path, game))
    if engine and engines[engine].has_reference_bits != engines[whole.engine].has_reference_bits:
        raise Refusal(f"engine: {whole.engine} made this run, and the bits of {engine} are others by design")
    picks = picks_of(whole, lane, where or {})
    picked = {name: whole.dimensions[name][at] for name, at in picks.items()}
    run = replace(whole, engine=engine or whole.engine, values={**whole.values, **picked})
    runs = len(run.points) * len(run.seeds)
    with interpreting(path):  # a length or size that the arrays belie could take for ever
        held = {"rounds": recorded["time"].to_numpy()[-1], "size": recorded.sizes["site" if whole.graph else "x"]}
        for name, value in held.items():
            if value != run.settings[name]:
                text = f"{name} is {run.settings[name]} in the file's parameters, and {value} in its arrays"
                return Replay(runs, run.engine, text)
        dynamics = str(dynamics_in(recorded.attrs))
    try:
        fresh = compute(run, cores=cores, display=display)
    except Refusal as refusal:
        if not run.game.corrections(run) or dynamics == dynamics_of(whole):
            raise
        return Replay(runs, run.engine, f"the run now stops: {refusal}", _explanation(run))
    if any(recorded.sizes.get(name) != len(whole.dimensions[name]) for name in picks):
        difference: str | None = "the file's dimensions are not those of its parameters"
    else:
        difference = first_difference(recorded.isel(picks), fresh)
    expected = fresh.attrs | {"engine": whole.engine}  # the replay may use another
    for name in (*MIRRORED, *whole.choices, *whole.game.identity):
        if name not in picks and str(recorded.attrs.get(name)) != str(expected[name]):
            difference = difference or f"the attribute {name} is {recorded.attrs.get(name)}, not {expected[name]}"
    if difference is None or dynamics == dynamics_of(whole):
        return Replay(runs, run.engine, difference)
    return Replay(runs, run.engine, difference, _explanation(run))


def _explanation(run: Run) -> str:
    """Say why a file with other dynamics than today's may differ."""
    text = "The file was made with other dynamics than this code has; spatialpgg trace gives its commit."
    if faults := run.game.corrections(run):
        text += f"\nThis run has been corrected since release 0.3.0. There, {'; '.join(faults)}."
    return text


def _rules(run: Run, path: Path, game: Path | None) -> RulesFile | None:
    if run.game.rules_digest is None:
        if game:
            raise Refusal(f"game: {path} holds all that a replay needs; --game is for rules in Python")
        return None
    if game is None:
        raise Refusal(
            f"game: {path} was made by rules in Python, and stored code is never run. Give that file with --game. "
            f"To read the stored text first: spatialpgg show {shlex.quote(str(path))} --rules rules.py"
        )
    rules = read_rules(game, run.game.rules_digest)
    if rules.definition.text != run.game.identity["game"]:
        raise Refusal(f"game: {game} declares other strategies, parameters or traits than {path} records")
    return rules


def first_difference(recorded: xr.Dataset, fresh: xr.Dataset) -> str | None:
    """The earliest sample or snapshot that differs; else any other value."""
    if odd := sorted(map(str, set(recorded.variables) ^ set(fresh.variables))):
        return f"{odd[0]} is in only one of the file and the replay"
    found: list[tuple[float, int, str]] = []
    for name, variable in fresh.variables.items():
        ours, theirs = variable.to_numpy(), recorded.variables[name].to_numpy()
        if variable.dims != recorded.variables[name].dims or ours.shape != theirs.shape:
            return f"{name} has the shape {dict(recorded.variables[name].sizes)}, not {dict(variable.sizes)}"
        if str(sorted(variable.attrs.items())) != str(sorted(recorded.variables[name].attrs.items())):
            found.append((np.inf, len(found), f"{name} has other attributes"))
        places = np.argwhere(np.asarray(ours != theirs))
        if not len(places):
            continue
        clock = next((dim for dim in ("time", "snapshot") if dim in variable.dims), None)
        place = tuple(places[places[:, variable.dims.index(clock)].argmin() if clock else 0])
        labels = {str(dim): fresh[dim].to_numpy()[at] for dim, at in zip(variable.dims, place, strict=True)}
        round_ = labels.pop(clock) if clock else np.inf
        rest = ", ".join(f"{dim} = {labels[dim]}" for dim in labels)
        text = f"{name}{f' at round {round_}' if clock else ''}{f' ({rest})' if rest else ''}"
        found.append((round_, len(found), f"{text} is {theirs[place]} in the file, and {ours[place]} in the replay"))
    return min(found)[2] if found else None
