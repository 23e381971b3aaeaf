"""spatialpgg simulate: the flags mirror the keywords of spatialpgg.simulate."""

import argparse
import logging
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from spatialpgg import Refusal
from spatialpgg.cli.flags import add_command, add_manner
from spatialpgg.cli.sweeps import sweep

if TYPE_CHECKING:
    import numpy as np
    import xarray as xr

    from spatialpgg.model.parameters import Run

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
STARTS = ("random", "slab", "diagonal", "rough", "layers")

log = logging.getLogger(__name__)


def add_commands(commands: argparse._SubParsersAction) -> None:
    parser = add_command(commands, simulate, *EXAMPLES, notes=NOTES)
    several: dict[str, Any] = {"nargs": "+", "action": "extend"}
    parser.add_argument("--r", **several, required=True, help="synergy factor")
    parser.add_argument("--alpha", **several, required=True, help="cost of punishing, per unit of fine")
    parser.add_argument("--delta", **several, required=True, help="fine per unit of activity; 0 for no punishment")
    parser.add_argument("--size", help="side of the lattice; needed unless --start is a file")
    parser.add_argument("--rounds", default="1000", help="length of the run (1000)")
    parser.add_argument("--seed", **several, help="seed of the random numbers (1)")
    parser.add_argument("--noise", **several, help="noise K of imitation (0.5)")
    parser.add_argument("--punishment", default="adaptive", help="adaptive (the default) or steady")
    parser.add_argument("--start", default="random", help=f"{', '.join(STARTS)}, or a .npy file of an array (random)")
    parser.add_argument("--snapshots", **several, metavar="ROUND", help="rounds at which to keep the lattice")
    parser.add_argument("--engine", default="lanes", help="lanes (the default), reference or events")
    parser.add_argument("--reading", default="once/second_round", help="reading of the model (once/second_round)")
    parser.add_argument("--out", type=Path, required=True, metavar="RUN.nc", help="file to write")
    parser.add_argument("--overwrite", action="store_true", help="replace a file that holds something else")
    add_manner(parser)
    parser.add_argument(
        "--checkpoint-seconds",
        type=_seconds,
        default=30,
        metavar="S",
        help="time between saves to RUN.nc.checkpoint (30)",
    )


def simulate(given: argparse.Namespace) -> int:
    """simulate a run or a sweep, and write it as NetCDF"""
    from spatialpgg.bar import meter_for
    from spatialpgg.manner import checked_manner
    from spatialpgg.resuming import Pace, compute_into
    from spatialpgg.settings import checked_run
    from spatialpgg.store.atomic import check_destination

    run = checked_run(
        **{name: sweep(name, getattr(given, name)) for name in ("r", "alpha", "delta")},
        **{name: getattr(given, name) for name in ("size", "rounds", "punishment", "engine", "reading")},
        noise=sweep("noise", given.noise or ["0.5"]),
        seed=sweep("seed", given.seed or ["1"]),
        snapshots=sweep("snapshots", given.snapshots or []),
        start=_start(given.start),
    )
    manner = checked_manner(given.cores, given.progress)
    begun = _beginning(given.out, run)
    if begun is not None and begun.attrs["rounds"] == run.rounds:
        if not given.overwrite:
            print(f"{given.out} already holds this run")
            return 0
        begun = None
    may_replace = given.overwrite or begun is not None
    check_destination(given.out, may_replace)

    def shorter() -> "xr.Dataset | None":
        if begun is not None:
            log.info("continuing %s from round %d", given.out, begun.attrs["rounds"])
        return begun

    pace, meter = Pace(given.checkpoint_seconds, cores=manner.cores), meter_for("simulating", manner.progress)
    dataset = compute_into(given.out, run, shorter, pace, keep_existing=not may_replace, meter=meter)
    out = given.out if may_replace else _kept(dataset, given.out)
    final = dataset["rho_c"].isel(time=-1)
    result = f"{final.item():.4f}" if final.size == 1 else f"{final.min().item():.4f} to {final.max().item():.4f}"
    print(f"{out}: rho_c = {result} at round {run.rounds}; digest {dataset.attrs['digest'][:12]}")
    return 0


def _kept(dataset: "xr.Dataset", path: Path) -> Path:
    """Another command may have taken the name while this one ran. Then neither result is lost."""
    import xarray as xr

    from spatialpgg.store import netcdf

    digest = dataset.attrs["digest"]
    with suppress(OSError), xr.open_dataset(path, engine="netcdf4", decode_cf=False) as stored:
        if stored.attrs.get("digest") == digest:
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
        return np.load(text, allow_pickle=False)
    except (OSError, ValueError, EOFError) as error:
        raise Refusal(f"start: {text} cannot be read as an array: {error}") from None


def _beginning(path: Path, run: "Run") -> "xr.Dataset | None":
    """What the file holds, if that is this run, whole or up to an earlier round."""
    import numpy as np

    from spatialpgg.fingerprint import SIMULATION, code_digest
    from spatialpgg.settings import parameters_of
    from spatialpgg.store import netcdf

    try:
        stored = netcdf.read(path)
    except Refusal:
        return None
    record = netcdf.record_of(stored)
    if record["kind"] != "run" or record["code_digest"] != code_digest(SIMULATION):
        return None
    rounds = min(record["rounds"], run.rounds)
    so_far = {"rounds": rounds, "snapshots": [round_ for round_ in run.snapshots if round_ <= rounds]}
    same_start = isinstance(run.start, str) or np.array_equal(stored.get("initial_state", []), run.start)
    return stored if record["parameters"] == parameters_of(run) | so_far and same_start else None


def _seconds(text: str) -> float:
    try:
        if (seconds := float(text)) > 0:
            return seconds
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"should be a number of seconds above 0 (got {text})")
