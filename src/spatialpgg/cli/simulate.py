"""spatialpgg simulate: the flags mirror the keywords of spatialpgg.simulate."""

import argparse
import logging
import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

from spatialpgg import Refusal

if TYPE_CHECKING:
    import numpy as np
    import xarray as xr

    from spatialpgg.model.parameters import Run

SWEEPS = """Several values for --r, --alpha, --delta, --noise or --seed add a dimension: give them in a row, as in
--r 3.8 3.9 4, or as FIRST:LAST:COUNT, as in --r 3.8:4.4:32. A run that was stopped resumes when the same command
is given again, and a finished one is continued if only --rounds has grown."""
STARTS = ("random", "slab", "diagonal", "rough", "layers")

log = logging.getLogger(__name__)


def add_commands(commands: argparse._SubParsersAction) -> None:
    summary = "simulate a run or a sweep, and write it as NetCDF"
    parser = commands.add_parser("simulate", help=summary, description=summary, epilog=SWEEPS)
    parser.set_defaults(command=simulate)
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
    parser.add_argument(
        "--checkpoint-seconds",
        type=_seconds,
        default=30,
        metavar="S",
        help="time between saves to RUN.nc.checkpoint (30)",
    )


def simulate(given: argparse.Namespace) -> int:
    from spatialpgg.resuming import Pace, compute_into
    from spatialpgg.settings import checked_run
    from spatialpgg.store.atomic import check_destination

    run = checked_run(
        **{name: _sweep(name, getattr(given, name)) for name in ("r", "alpha", "delta")},
        **{name: getattr(given, name) for name in ("size", "rounds", "punishment", "engine", "reading")},
        noise=_sweep("noise", given.noise or ["0.5"]),
        seed=_sweep("seed", given.seed or ["1"]),
        snapshots=[round_ for text in given.snapshots or [] for round_ in text.split(",")],
        start=_start(given.start),
    )
    begun = _beginning(given.out, run)
    if begun is not None and begun.attrs["rounds"] == run.rounds:
        if not given.overwrite:
            print(f"{given.out} already holds this run")
            return 0
        begun = None
    check_destination(given.out, given.overwrite or begun is not None)

    def shorter() -> "xr.Dataset | None":
        if begun is not None:
            log.info("continuing %s from round %d", given.out, begun.attrs["rounds"])
        return begun

    dataset = compute_into(given.out, run, shorter, Pace(given.checkpoint_seconds))
    final = dataset["rho_c"].isel(time=-1)
    result = f"{final.item():.4f}" if final.size == 1 else f"{final.min().item():.4f} to {final.max().item():.4f}"
    print(f"{given.out}: rho_c = {result} at round {run.rounds}; digest {dataset.attrs['digest'][:12]}")
    return 0


def _sweep(name: str, texts: list[str]) -> Any:
    """One value stays a scalar. 3.8,3.9 is a list, but 3,8 may be a decimal comma, and is left to be refused."""
    values: list[Any] = []
    for text in texts:
        if ":" in text:
            values += _evenly_spaced(name, text)
        else:
            values += [text] if name != "seed" and re.fullmatch(r"\d+,\d+", text) else text.split(",")
    return values[0] if values == texts[:1] else values


def _evenly_spaced(name: str, text: str) -> list[float]:
    try:
        first, last, count = map(float, text.split(":"))
    except ValueError:
        raise Refusal(f"{name}: a sweep is FIRST:LAST:COUNT (got {text})") from None
    if not (2 <= count <= 100_000 and count.is_integer()):
        raise Refusal(f"{name}: the COUNT of FIRST:LAST:COUNT should be a whole number from 2 to 100000 (got {text})")
    return [float(f"{first + (last - first) * index / (count - 1):.15g}") for index in range(int(count))]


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
