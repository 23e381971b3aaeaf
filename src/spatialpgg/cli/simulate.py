"""spatialpgg simulate: the flags mirror the keywords of spatialpgg.simulate."""

import argparse
import logging
from contextlib import suppress
from pathlib import Path
from tokenize import TokenError
from typing import TYPE_CHECKING, Any

from spatialpgg import Refusal
from spatialpgg.cli.flags import add_command, add_run_options
from spatialpgg.cli.sweeps import sweep
from spatialpgg.games import DEFAULT_GAME as GAME
from spatialpgg.inputs.paths import destination, entered

if TYPE_CHECKING:
    import numpy as np
    import xarray as xr

    from spatialpgg.model.run import Run

NOTES = """
    Several values for --r, --alpha, --delta, --noise or --seed add a dimension:
      --r 3.8 3.9 4          a list
      --r 3.8:4.4:32         FIRST:LAST:COUNT, with both ends
      --r 3.5:4.5:step=0.1   the same by its step
      --seed 1:8             seeds and snapshots need no step

    A run that was stopped resumes when the same command is given again, and a
    finished one is continued if only --rounds has grown."""
EXAMPLES = (
    "--r 3.8 --alpha 0.5 --delta 0.3 --size 200 --rounds 1500 --snapshots 0 1500 --out run.nc",
    "--r 3.5:4.5:11 --alpha 0.5 --delta 0.3 --size 100 --seed 1:8 --cores 4 --out sweep.nc",
)

log = logging.getLogger(__name__)


def add_commands(commands: argparse._SubParsersAction) -> None:
    parser = add_command(commands, simulate, *EXAMPLES, notes=NOTES)
    several: dict[str, Any] = {"nargs": "+", "action": "extend"}
    for name, parameter in GAME.parameters.items():
        usual = "" if parameter.default is None else f" ({parameter.default})"
        parser.add_argument(f"--{name}", **several, required=not usual, help=parameter.meaning + usual)
    for name, choices, meaning, form, _ in (GAME.variant, *GAME.options):
        listed = form or " or ".join(choices)
        parser.add_argument(f"--{name}", default=choices[0], help=f"{meaning}: {listed} (%(default)s)")
    parser.add_argument("--size", help="side of the lattice; needed unless --start is a file")
    parser.add_argument("--rounds", default="1000", help="length of the run (1000)")
    parser.add_argument("--seed", **several, help="seed of the random numbers (1)")
    parser.add_argument("--start", default="random", help=f"{', '.join(GAME.starts)}, or a .npy file (random)")
    parser.add_argument("--snapshots", **several, metavar="ROUND", help="rounds at which to keep the lattice")
    parser.add_argument("--engine", default="lanes", help="lanes (the default), reference or events")
    parser.add_argument("--out", type=entered, required=True, metavar="RUN.nc", help="file to write")
    parser.add_argument("--overwrite", action="store_true", help="replace a file that holds something else")
    add_run_options(parser)
    parser.add_argument("--checkpoint-seconds", default=30, metavar="S", help="between saves to RUN.nc.checkpoint (30)")


def simulate(given: argparse.Namespace) -> int:
    """simulate a run or a sweep, and write it as NetCDF"""
    from spatialpgg.runs.checkpoint import LONGER_NAME
    from spatialpgg.runs.progress_bar import display_for
    from spatialpgg.runs.request import checked_options, checked_run
    from spatialpgg.runs.resuming import Schedule, compute_into

    run = checked_run(
        **{name: sweep(name, getattr(given, name) or [str(each.default)]) for name, each in GAME.parameters.items()},
        **{name: getattr(given, name) for name in ("size", "rounds", "engine", *GAME.choices)},
        seed=sweep("seed", given.seed or ["1"]),
        snapshots=sweep("snapshots", given.snapshots or []),
        start=_start(given.start),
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
    final = dataset[run.game.sides.share].isel(time=-1)
    result = f"{final.item():.4f}" if final.size == 1 else f"{final.min().item():.4f} to {final.max().item():.4f}"
    print(f"{out}: {run.game.sides.share} = {result} at round {run.rounds}; digest {dataset.attrs['digest'][:12]}")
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


def _start(text: str) -> "str | np.ndarray":
    import numpy as np

    if not text.lower().endswith(".npy"):
        return text
    try:
        with entered(text).open("rb") as file:
            return np.lib.format.read_array(file, allow_pickle=False)
    except OSError as error:
        raise Refusal(f"start: {text} cannot be read: {error.strerror or error}") from None
    except (ValueError, TypeError, SyntaxError, TokenError):  # NumPy's own words advise unpickling it
        raise Refusal(
            f"start: {text} is not a whole array of numbers in NumPy's binary format. "
            'Save one with numpy.save("start.npy", array); numpy.loadtxt reads an array from text.'
        ) from None


def _beginning(path: Path, run: "Run") -> "xr.Dataset | None":
    """What the file holds, if that is this run, whole or up to an earlier round."""
    import numpy as np

    from spatialpgg.engine.dynamics import dynamics_in, dynamics_of
    from spatialpgg.store import netcdf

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
    so_far = {"rounds": rounds, "snapshots": [round_ for round_ in run.snapshots if round_ <= rounds]}
    same_start = isinstance(run.start, str) or np.array_equal(stored.get("initial_state", []), run.start)
    return stored if record["parameters"] == run.settings | so_far and same_start else None
