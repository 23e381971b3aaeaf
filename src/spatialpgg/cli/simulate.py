"""spatialpgg simulate: the flags mirror the keywords of spatialpgg.simulate."""

import argparse
import logging
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from spatialpgg import Refusal
from spatialpgg.cli.flags import AXES, Commands, add_command, add_run_options, add_set, set_values
from spatialpgg.games.own.description import LATTICE
from spatialpgg.games.own.updating import RULES, UPDATE
from spatialpgg.games.registry import DEFAULT_GAME
from spatialpgg.inputs.paths import destination, entered
from spatialpgg.inputs.sweeps import sweep
from spatialpgg.model.run import Run, dynamics_of
from spatialpgg.package import shipped_files
from spatialpgg.runs.devices import CPU, GPU

if TYPE_CHECKING:
    import xarray as xr

NOTES = """
    Several values for --r, --alpha, --delta, --noise or --seed add a dimension:
      --r 3.8 3.9 4          a list
      --r 3.8:4.4:32         FIRST:LAST:COUNT, with both ends
      --r 3.5:4.5:step=0.1   the same by its step
      --seed 1:8             seeds and snapshots need no step
      --set cost=0:0.5:11    the same for a parameter of your own game

    A run that was stopped resumes when the same command is given again, and a
    finished one is continued if only --rounds has grown."""
EXAMPLES = (
    "--r 3.8 --alpha 0.5 --delta 0.3 --size 200 --rounds 1500 --snapshots 0 1500 --out run.nc",
    "--r 3.5:4.5:11 --alpha 0.5 --delta 0.3 --size 100 --seed 1:8 --cores 4 --out sweep.nc",
    "--game reward --lattice kagome --set r=3.5 cost=0.02,0.1 --size 50 --out reward.nc",
)
SEVERAL: dict[str, Any] = {"nargs": "+", "action": "extend"}  # lets a flag take several values, and be repeated
CHOICES = ("game", "lattice", "rule", "engine", *DEFAULT_GAME.choices)  # flags with one word, which may be left out
NO_PARAMETERS = (*CHOICES, "size", "rounds", "start", "seed", "snapshots", "mean_of_all_rounds")
SHOWN_OF_DIGEST = 12  # characters

log = logging.getLogger(__name__)


class _JoinWords(argparse.Action):
    """Lets a value with spaces, such as `random C=0.1` or `complete n=100`, be typed without quotes."""

    def __call__(self, parser: Any, namespace: argparse.Namespace, words: Any, flag: str | None = None) -> None:
        setattr(namespace, self.dest, " ".join(words))


def add_to(commands: Commands) -> None:
    parser = add_command(
        commands, simulate, summary="simulate a run or a sweep, and write it as NetCDF", examples=EXAMPLES, notes=NOTES
    )
    _add_flags_of_default_game(parser)
    _add_flags_of_own_games(parser)
    _add_flags_of_any_run(parser)
    parser.add_argument("--out", type=entered, required=True, metavar="RUN.nc", help="file to write")
    parser.add_argument("--overwrite", action="store_true", help="replace a file that holds something else")
    add_run_options(parser)
    parser.add_argument("--device", default=CPU, help="cpu, or gpu for an NVIDIA card; changes no bit (cpu)")
    parser.add_argument("--checkpoint-seconds", default=30, metavar="S", help="between saves to RUN.nc.checkpoint (30)")


def _add_flags_of_default_game(parser: argparse.ArgumentParser) -> None:
    for name, parameter in DEFAULT_GAME.parameters.items():
        default = "" if parameter.default is None else f" ({parameter.default})"
        parser.add_argument(f"--{name}", **SEVERAL, help=parameter.meaning + default)
    for option in (DEFAULT_GAME.variant, *DEFAULT_GAME.options):
        listed = option.form or " or ".join(option.choices)
        parser.add_argument(f"--{option.name}", help=f"{option.meaning}: {listed} ({option.choices[0]})")


def _add_flags_of_own_games(parser: argparse.ArgumentParser) -> None:
    games = ", ".join(shipped_files.shipped_games())
    parser.add_argument("--game", help=f"your own: a YAML or Python file, or one of {games}")
    add_set(parser, "a parameter of that game")
    parser.add_argument("--lattice", nargs="+", action=_JoinWords, help=f"for that game: {LATTICE.form} (square)")
    parser.add_argument("--rule", help=f"for that game: {', '.join(RULES)} ({RULES[0]})")
    parser.add_argument(
        "--update", help=f"for that game: {' or '.join(UPDATE.choices)} (sequential, unless the rule is best)"
    )
    parser.add_argument("--mutation", **SEVERAL, help="for that game: the chance of it in an attempt (0)")


def _add_flags_of_any_run(parser: argparse.ArgumentParser) -> None:
    starts = ", ".join(DEFAULT_GAME.start_shapes)
    parser.add_argument("--size", help="side of the lattice; needed unless --start is a file, or --lattice a graph")
    parser.add_argument("--rounds", default="1000", help="length of the run (1000)")
    parser.add_argument("--seed", **SEVERAL, help="seed of the random numbers (1)")
    parser.add_argument(
        "--start", nargs="+", action=_JoinWords, default="random", help=f"{starts}, or a .npy file (random)"
    )
    parser.add_argument("--snapshots", **SEVERAL, metavar="ROUND", help="rounds at which to keep the lattice")
    parser.add_argument(
        "--engine", help="lanes (the default), reference or events; for rules in Python, compiled or python"
    )
    parser.add_argument(
        "--mean-of-all-rounds",
        action="store_true",
        help="for rules in Python and synchronous updates: also average the rounds that are not recorded",
    )
    parser.add_argument(
        "--payoffs", action="store_true", help="also record the mean payoff of each strategy and of all"
    )


def simulate(given: argparse.Namespace) -> int:
    from spatialpgg.runs.checkpoint import LONGER_NAME
    from spatialpgg.runs.progress import display_for
    from spatialpgg.runs.request import checked_options, checked_run
    from spatialpgg.runs.resuming import Schedule
    from spatialpgg.store import hdf5

    hdf5.fork()
    run = checked_run(**_keywords(given))
    options = checked_options(given.cores, given.progress, given.checkpoint_seconds, given.device)

    stored = _stored_beginning(given.out, run)
    if stored is not None and stored.attrs["rounds"] == run.rounds:
        if not given.overwrite:
            print(f"{given.out} already holds this run")
            return 0
        stored = None
    may_replace = given.overwrite or stored is not None
    path = destination(given.out, may_replace, spare=LONGER_NAME)

    def shorter() -> "xr.Dataset | None":
        """It is asked for only if there is no checkpoint to go on from."""
        if stored is not None:
            log.info("continuing %s from round %d", given.out, stored.attrs["rounds"])
        return stored

    schedule = Schedule(options.checkpoint_seconds, cores=options.cores)
    display = display_for("simulating", options.progress)
    compute_into = _computing_on(options.device)
    dataset = compute_into(path, run, shorter, schedule, keep_existing=not may_replace, display=display)
    written = given.out if may_replace else _ensure_written(dataset, path)
    digest = dataset.attrs["digest"][:SHOWN_OF_DIGEST]
    print(f"{written}: {_last_values(run, dataset)} at round {run.rounds}; digest {digest}")
    return 0


def _computing_on(device: str) -> Callable[..., "xr.Dataset"]:
    """Return the function that simulates into a file. The GPU's code is loaded only if it is asked for."""
    if device == GPU:
        from spatialpgg.runs.gpu import compute_into_on_gpu

        return compute_into_on_gpu
    from spatialpgg.runs.resuming import compute_into

    return compute_into


def _keywords(given: argparse.Namespace) -> dict[str, Any]:
    """Return the flags as keywords of spatialpgg.simulate."""
    parameters = {name: getattr(given, name) for name in (*AXES, "mutation") if getattr(given, name)}
    parameters |= set_values(given)
    for name in parameters:
        if name in NO_PARAMETERS:
            raise Refusal(f"--set {name}: is no parameter; write --{name.replace('_', '-')}")

    keywords = {name: sweep(name, words) for name, words in parameters.items()}
    keywords |= {name: getattr(given, name) for name in (*CHOICES, "update") if getattr(given, name) is not None}
    if given.payoffs:  # else a game may have a parameter of that name
        keywords["payoffs"] = True
    return keywords | {
        "size": given.size,
        "rounds": given.rounds,
        "start": given.start,
        "seed": sweep("seed", given.seed or ["1"]),
        "snapshots": sweep("snapshots", given.snapshots or []),
        "mean_of_all_rounds": given.mean_of_all_rounds,
    }


def _stored_beginning(path: Path, run: Run) -> "xr.Dataset | None":
    """Return what the file holds, if that is this run, whole or up to an earlier round."""
    from spatialpgg.store import netcdf
    from spatialpgg.store.upgrade import dynamics_in

    try:
        stored = netcdf.read(path)
    except Refusal:
        return None
    record = netcdf.record_of(stored)
    if record["kind"] != "run" or dynamics_in(record) != dynamics_of(run):
        return None
    if type(record.get("rounds")) is not int:
        return None

    rounds = min(record["rounds"], run.rounds)
    snapshots = tuple(round_ for round_ in run.snapshots if round_ <= rounds)
    if record["parameters"] != replace(run, rounds=rounds, snapshots=snapshots).settings:
        return None
    is_start_an_array = not isinstance(run.start, str)  # the settings then say only that it was given
    if is_start_an_array and not np.array_equal(stored.get("initial_state", []), run.start):
        return None
    return stored


def _ensure_written(dataset: "xr.Dataset", path: Path) -> Path:
    """Return the file that holds the result. If another command took its name meanwhile, it is written beside that."""
    from spatialpgg.store import netcdf

    digest = dataset.attrs["digest"]
    with suppress(OSError, Refusal):
        if netcdf.read_record(path)["digest"] == digest:
            return path
    beside = path.with_name(f"{path.stem}-{digest[:SHOWN_OF_DIGEST]}{path.suffix}")
    log.warning("%s has appeared meanwhile, and is left alone", path)
    netcdf.write(dataset, beside, keep_existing=True)
    return beside


def _last_values(run: Run, dataset: "xr.Dataset") -> str:
    """Return the main observables at the last round, each with its range if there are several runs."""
    phrases = []
    for name in run.game.shown_by_default:
        values = run.game.series(dataset, name)[..., -1]
        phrase = f"{name} = {values.min():.4f}"
        if values.size > 1:
            phrase += f" to {values.max():.4f}"
        phrases.append(phrase)
    return ", ".join(phrases)
