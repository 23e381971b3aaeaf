"""Simulate a run again from its file alone, and compare."""

import shlex
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import xarray as xr

from spatialpgg.audit.first_difference import first_difference
from spatialpgg.errors import Refusal
from spatialpgg.games.rules.definition import RulesFile
from spatialpgg.games.rules.reading import read_rules
from spatialpgg.model.run import Run, dynamics_of
from spatialpgg.provenance.record import interpreting
from spatialpgg.runs.progress import SILENT, Display
from spatialpgg.runs.simulation import compute
from spatialpgg.store import netcdf
from spatialpgg.store.block_dataset import block_dataset
from spatialpgg.store.stored_run import picks_of, recorded_run
from spatialpgg.store.upgrade import dynamics_in

# The attributes that repeat a run's parameters, beside its game's choices
MIRRORED = ("engine", "generator", "seed", "size", "rounds", "start")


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
    """Play a file's runs again, and compare every value. The digests are ignored: a forger can recompute them.

    `lane` or `where` picks from a batch. `game` is the Python file of a run that had one; the text that the run file
    holds is never run.
    """
    recorded = netcdf.read_unchecked(path)
    if str(recorded.attrs.get("kind")) != "run":
        raise Refusal(f"{path} is no run file; spatialpgg trace leads to the runs behind it")
    batch = recorded_run(recorded, path)
    engine = engine or batch.engine
    _check_engine(batch, engine)
    batch = replace(batch, rules=_read_given_rules(batch, path, game))

    picks = picks_of(batch, lane, where or {})
    picked_values = {name: batch.dimensions[name][place] for name, place in picks.items()}
    run = replace(batch, engine=engine, values={**batch.values, **picked_values})
    if "seed" in picks:  # one seed of a block is played as any single run is
        run = replace(run, seeds_in_block=0)
    count = len(run.points) * len(run.seeds)
    with interpreting(path):
        if difference := _extent_difference(recorded, batch):
            return Replay(count, engine, difference)
        dynamics = str(dynamics_in(recorded.attrs))

    try:
        fresh = compute(run, cores=cores, display=display)
    except Refusal as refusal:
        if not run.game.corrections(run) or dynamics == dynamics_of(batch):
            raise
        return Replay(count, engine, f"the run now stops: {refusal}", _explain_other_dynamics(run))

    if batch.seeds_in_block and not run.seeds_in_block:
        fresh = _only_endings(run, fresh)
    difference = _array_difference(recorded, fresh, batch, picks)
    if difference is None:
        difference = _attribute_difference(recorded, fresh, batch, picks)
    if difference is None or dynamics == dynamics_of(batch):
        return Replay(count, engine, difference)
    return Replay(count, engine, difference, _explain_other_dynamics(run))


def _check_engine(run: Run, engine: str) -> None:
    """Refuse an engine that cannot give the bits of the one that made the run."""
    engines = run.game.engines
    if engine not in engines:
        raise Refusal(f"engine: this game has {' and '.join(engines)} (got {engine})")
    if engines[engine].has_reference_bits != run.engine_spec.has_reference_bits:
        raise Refusal(f"engine: {run.engine} made this run, and the bits of {engine} are others by design")


def _read_given_rules(run: Run, path: Path, game: Path | None) -> RulesFile | None:
    """Return the rules in the file `game`, if the run needs any. They must be those that made it."""
    digest = run.game.rules_digest
    if digest is None:
        if game:
            raise Refusal(f"game: {path} holds all that a replay needs; --game is for rules in Python")
        return None
    if game is None:
        raise Refusal(
            f"game: {path} was made by rules in Python, and stored code is never run. Give that file with --game. "
            f"To read the stored text first: spatialpgg show {shlex.quote(str(path))} --rules rules.py"
        )
    rules = read_rules(game, digest)
    if rules.definition.text != run.game.identity["game"]:
        raise Refusal(f"game: {game} declares other strategies, parameters or traits than {path} records")
    return rules


def _only_endings(run: Run, played: xr.Dataset) -> xr.Dataset:
    """Return what a block would hold of a single run."""
    extinct = run.game.from_dataset(played, run).extinct
    return block_dataset(run, extinct).assign_attrs(played.attrs)


def _extent_difference(recorded: xr.Dataset, run: Run) -> str | None:
    """Describe a length or size that the file's arrays belie. Playing such a run could take for ever."""
    if run.seeds_in_block:  # its arrays show neither
        in_file = {name: recorded.attrs[name] for name in ("rounds", "size")}
    else:
        in_file = {
            "rounds": recorded["time"].to_numpy()[-1],
            "size": recorded.sizes["site" if run.game.is_on_graph else "x"],
        }
    place = "attributes" if run.seeds_in_block else "arrays"
    for name, value in in_file.items():
        if value != run.settings[name]:
            return f"{name} is {run.settings[name]} in the file's parameters, and {value} in its {place}"
    return None


def _array_difference(recorded: xr.Dataset, fresh: xr.Dataset, batch: Run, picks: Mapping[str, int]) -> str | None:
    for name in picks:
        if recorded.sizes.get(name) != len(batch.dimensions[name]):
            return "the file's dimensions are not those of its parameters"
    return first_difference(recorded.isel(picks), fresh)


def _attribute_difference(recorded: xr.Dataset, fresh: xr.Dataset, batch: Run, picks: Mapping[str, int]) -> str | None:
    expected = fresh.attrs | {"engine": batch.engine}  # the replay may use another
    for name in (*MIRRORED, *batch.choices, *batch.game.identity):
        in_file = recorded.attrs.get(name)
        if name not in picks and str(in_file) != str(expected[name]):
            return f"the attribute {name} is {in_file}, not {expected[name]}"
    return None


def _explain_other_dynamics(run: Run) -> str:
    """Say why a file with other dynamics than today's may differ."""
    text = "The file was made with other dynamics than this code has; spatialpgg trace gives its commit."
    if faults := run.game.corrections(run):
        text += f"\nThis run has been corrected since release 0.3.0. There, {'; '.join(faults)}."
    return text
