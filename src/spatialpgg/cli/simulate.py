"""spatialpgg simulate: the flags mirror the keywords of spatialpgg.simulate."""

import argparse
import logging
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from spatialpgg import Refusal
from spatialpgg.cli.flags import add_command, add_run_options, add_set, set_values
from spatialpgg.cli.sweeps import sweep
from spatialpgg.games.formulas.definition import RULES
from spatialpgg.games.own.description import LATTICE
from spatialpgg.games.registry import DEFAULT_GAME as GAME
from spatialpgg.inputs.paths import destination, entered
from spatialpgg.package import data

if TYPE_CHECKING:
    import xarray as xr

    from spatialpgg.model.run import Run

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

log = logging.getLogger(__name__)


def add_commands(commands: argparse._SubParsersAction) -> None:
    parser = add_command(commands, simulate, *EXAMPLES, notes=NOTES)
    several: dict[str, Any] = {"nargs": "+", "action": "extend"}
    for name, parameter in GAME.parameters.items():
        usual = "" if parameter.default is None else f" ({parameter.default})"
        parser.add_argument(f"--{name}", **several, help=parameter.meaning + usual)
    for name, choices, meaning, form, *_ in (GAME.variant, *GAME.options):
        listed = form or " or ".join(choices)
        parser.add_argument(f"--{name}", help=f"{meaning}: {listed} ({choices[0]})")
    parser.add_argument("--game", help=f"your own: a YAML or Python file, or one of {', '.join(data.shipped_games())}")
    add_set(parser, "a parameter of that game")
    parser.add_argument("--lattice", help=f"for that game: {LATTICE.form} (square)")
    parser.add_argument("--rule", help=f"for that game: {', '.join(RULES)} ({RULES[0]})")
    parser.add_argument("--mutation", **several, help="for that game: the chance of it in an attempt (0)")
    parser.add_argument("--size", help="side of the lattice; needed unless --start or --lattice is a file")
    parser.add_argument("--rounds", default="1000", help="length of the run (1000)")
    parser.add_argument("--seed", **several, help="seed of the random numbers (1)")
    parser.add_argument("--start", default="random", help=f"{', '.join(GAME.start_shapes)}, or a .npy file (random)")
    parser.add_argument("--snapshots", **several, metavar="ROUND", help="rounds at which to keep the lattice")
    parser.add_argument(
        "--engine", help="lanes (the default), reference or events; for rules in Python, compiled or python"
    )
    parser.add_argument(
        "--mean-of-all-rounds",
        action="store_true",
        help="for rules in Python and the rule best: also average the rounds that are not recorded",
    )
    parser.add_argument("--out", type=entered, required=True, metavar="RUN.nc", help="file to write")
    parser.add_argument("--overwrite", action="store_true", help="replace a file that holds something else")
    add_run_options(parser)
    parser.add_argument("--checkpoint-seconds", default=30, metavar="S", help="between saves to RUN.nc.checkpoint (30)")


def simulate(given: argparse.Namespace) -> int:
    """simulate a run or a sweep, and write it as NetCDF"""
    from spatialpgg.runs.checkpoint import LONGER_NAME
    from spatialpgg.runs.progress import display_for
    from spatialpgg.runs.request import checked_options, checked_run
    from spatialpgg.runs.resuming import Schedule, compute_into

    swept = {name: getattr(given, name) for name in (*GAME.axes, "mutation") if getattr(given, name)} | set_values(
        given
    )
    single = ("game", "lattice", "rule", "engine", *GAME.choices)
    for name in swept.keys() & {*single, "size", "rounds", "start", "seed", "snapshots", "mean_of_all_rounds"}:
        raise Refusal(f"--set {name}: is no parameter; write --{name.replace('_', '-')}")
    run = checked_run(
        **{name: sweep(name, texts) for name, texts in swept.items()},
        **{name: getattr(given, name) for name in single if getattr(given, name) is not None},
        **{name: getattr(given, name) for name in ("size", "rounds", "start")},
        seed=sweep("seed", given.seed or ["1"]),
        snapshots=sweep("snapshots", given.snapshots or []),
        mean_of_all_rounds=given.mean_of_all_rounds,
    )
    options = checked_options(given.cores, given.progress, given.checkpoint_seconds)
    begun = _beginning(given.out, run)
    if begun is not None and begun.attrs["rounds"] == run.rounds:
        if not given.overwrite:
            print(f"{given.out} already holds this run")
            return 0
        begun = None
    may_replace = given.overwrite or begun is not None
    out = destination(given.out, may_replace, spare=LONGER_NAME)

    def shorter() -> "xr.Dataset | None":
        if begun is not None:
            log.info("continuing %s from round %d", given.out, begun.attrs["rounds"])
        return begun

    schedule = Schedule(options.checkpoint_seconds, cores=options.cores)
    display = display_for("simulating", options.progress)
    dataset = compute_into(out, run, shorter, schedule, keep_existing=not may_replace, display=display)
    out = given.out if may_replace else _kept(dataset, out)
    finals = {name: run.game.series(dataset, name)[..., -1] for name in run.game.shown_by_default}
    results = (
        f"{name} = {each.min():.4f}" + f" to {each.max():.4f}" * (each.size > 1) for name, each in finals.items()
    )
    print(f"{out}: {', '.join(results)} at round {run.rounds}; digest {dataset.attrs['digest'][:12]}")
    return 0


def _kept(dataset: "xr.Dataset", path: Path) -> Path:
    """Another command may have taken the name while this one ran. Then neither result is lost."""
    from spatialpgg.store import netcdf

    digest = dataset.attrs["digest"]
    with suppress(OSError, Refusal):
        if netcdf.read_record(path)["digest"] == digest:
            return path
    beside = path.with_name(f"{path.stem}-{digest[:12]}{path.suffix}")
    log.warning("%s has appeared meanwhile, and is left alone", path)
    netcdf.write(dataset, beside, keep_existing=True)
    return beside


def _beginning(path: Path, run: "Run") -> "xr.Dataset | None":
    """What the file holds, if that is this run, whole or up to an earlier round."""
    import numpy as np

    from spatialpgg.model.run import dynamics_of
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
    so_far = replace(run, rounds=rounds, snapshots=tuple(round_ for round_ in run.snapshots if round_ <= rounds))
    same_start = isinstance(run.start, str) or np.array_equal(stored.get("initial_state", []), run.start)
    return stored if record["parameters"] == so_far.settings and same_start else None
