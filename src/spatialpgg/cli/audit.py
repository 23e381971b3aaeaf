"""spatialpgg trace, verify, replay and publish."""

import argparse
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

from spatialpgg import Refusal

AXES = ("r", "alpha", "delta", "noise")


def add_commands(commands: argparse._SubParsersAction) -> None:
    def add(command: Callable[[argparse.Namespace], int]) -> argparse.ArgumentParser:
        parser = commands.add_parser(command.__name__, help=command.__doc__, description=command.__doc__)
        parser.set_defaults(command=command)
        return parser

    parser = add(trace)
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("--json", action="store_true", help="print every record and verdict, as JSON")
    parser.add_argument("--study", type=Path, metavar="DIR", help="the folder that FILE was copied from")
    for axis in AXES:
        parser.add_argument(f"--{axis}", type=float, help=f"keep only the runs at this {axis}")

    parser = add(verify)
    parser.add_argument("folder", type=Path, metavar="DIR")
    parser.add_argument("--repair", action="store_true", help="set damaged files aside, for the workflow to make again")
    parser.add_argument("--against", type=Path, metavar="PUBLISHED", help="also compare with a publication or a study")
    parser.add_argument("--tolerance", type=float, help="on the fitted numbers in that comparison (0.0001)")

    parser = add(replay)
    parser.add_argument("file", type=Path, metavar="RUN.nc")
    parser.add_argument("--engine", choices=["lanes", "reference", "events"], help="by default the one that made it")
    parser.add_argument("--lane", type=int, metavar="N", help="replay only this run of a batch, counted from 0")
    for axis in (*AXES, "seed"):
        parser.add_argument(f"--{axis}", type=int if axis == "seed" else float, help=f"only the runs at this {axis}")

    parser = add(publish)
    parser.add_argument(
        "folder", type=Path, nargs="?", default=Path("results/paper"), metavar="DIR", help="%(default)s"
    )
    parser.add_argument("--to", type=Path, default=Path("results/published"), metavar="DIR", help="%(default)s")


def trace(given: argparse.Namespace) -> int:
    """follow a figure, table or run file back to its runs and parameters"""
    from spatialpgg.audit.summary import summary
    from spatialpgg.audit.trace import is_broken, trace

    chain = trace(given.file, _where(given), given.study)
    print(json.dumps(chain, indent=1) if given.json else "\n".join(summary(chain)))
    return int(is_broken(chain))


def verify(given: argparse.Namespace) -> int:
    """check every digest and link in a folder, or behind one file"""
    from spatialpgg.audit.publish import TOLERANCE, compare
    from spatialpgg.audit.verify import repair, verify

    if given.tolerance is not None and not (given.against and 0 <= given.tolerance < float("inf")):
        raise Refusal("tolerance: should be a number that is not negative, and goes with --against")
    if given.against and (faults := verify(given.against).faults):
        raise Refusal(f"{given.against} does not verify itself: " + "; ".join(f"{k}: {v}" for k, v in faults.items()))
    found = verify(given.folder)
    for path in found.unchecked:
        print(f"not checked, as it has no record: {path}")
    for path, fault in sorted(found.faults.items()):
        print(f"{path}: {fault}")
    if found.faults:
        print(f"FAILED: {len(found.faults)} of {len(found.faults.keys() | found.records.keys())} files")
        if given.repair:
            print("".join(f"set aside: {path}\n" for path in repair(found)) + "Run the workflow to make them again.")
        return 1
    print(f"OK: {len(found.records)} files, with all their digests and links")
    if not given.against:
        return 0
    compared, differences = compare(
        given.folder, given.against, TOLERANCE if given.tolerance is None else given.tolerance
    )
    print(*differences, f"{'DIFFERS from' if differences else 'AGREES with'} {given.against}: {compared}", sep="\n")
    return int(bool(differences))


def replay(given: argparse.Namespace) -> int:
    """simulate a run again from its file alone, and compare every value"""
    from spatialpgg.audit.replay import replay

    result = replay(given.file, given.engine, given.lane, _where(given))
    if result.difference is None:
        print(f"identical: {result.runs} {'run' if result.runs == 1 else 'runs'} on the {result.engine} engine")
        return 0
    print(f"DIFFERS: {result.difference}")
    if not result.same_code:
        print("The file names other simulation code than this; spatialpgg trace gives its commit.")
    return 1


def publish(given: argparse.Namespace) -> int:
    """copy a study's pictures, tables and digests to a folder that is to be committed"""
    from spatialpgg.audit.publish import publish

    print(*publish(given.folder, given.to), sep="\n")
    return 0


def _where(given: argparse.Namespace) -> dict[str, Any]:
    return {name: value for name in (*AXES, "seed") if (value := getattr(given, name, None)) is not None}
