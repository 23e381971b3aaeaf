"""spatialpgg trace, verify, replay and publish."""

import argparse
import json
from collections.abc import Collection
from pathlib import Path
from typing import TYPE_CHECKING

from spatialpgg import Refusal
from spatialpgg.cli.flags import AXES, add_choice_of_runs, add_command, add_run_options, chosen_runs
from spatialpgg.games.registry import ENGINE_NAMES
from spatialpgg.inputs.paths import entered

if TYPE_CHECKING:
    from spatialpgg.audit.verify import Findings

PAPER, PUBLISHED, README = Path("results/paper"), Path("results/published"), Path("README.md")


def add_commands(commands: argparse._SubParsersAction) -> None:
    parser = add_command(
        commands,
        trace,
        "results/paper/figure1.png",
        "results/paper/figure1.png --alpha 0.5 --delta 2",
        notes="The exit status is 1 if a file behind FILE has changed, or is missing from its study.",
    )
    parser.add_argument("file", type=entered, metavar="FILE", help="a figure, table or run file")
    parser.add_argument("--json", action="store_true", help="print every record and verdict, as JSON")
    parser.add_argument("--study", type=entered, metavar="DIR", help="the folder that FILE was copied from")
    add_choice_of_runs(parser, AXES)

    notes = "The exit status is 1 if a file is faulty, or the comparison finds a difference."
    parser = add_command(commands, verify, "results/paper", "results/paper --against results/published", notes=notes)
    parser.add_argument("folder", type=entered, metavar="DIR", help="a study's folder, a folder of runs, or one file")
    parser.add_argument("--repair", action="store_true", help="set damaged files aside, for the workflow to make again")
    parser.add_argument("--clear-leftovers", action="store_true", help="delete the files of removed products")
    parser.add_argument("--against", type=entered, metavar="PUBLISHED", help="also compare with a publication or study")
    parser.add_argument("--tolerance", type=float, help="on the fitted numbers in that comparison (0.0001)")

    examples = "sweep.nc --cores 4", "sweep.nc --r 3.8 --seed 1 --engine reference"
    parser = add_command(commands, replay, *examples, notes="The exit status is 1 if a value differs.")
    parser.add_argument("file", type=entered, metavar="RUN.nc", help="a run file")
    parser.add_argument("--engine", choices=ENGINE_NAMES, help="by default the one that made it")
    parser.add_argument(
        "--game", type=entered, metavar="RULES.py", help="the Python file of a game that has one; it is run"
    )
    parser.add_argument("--lane", type=int, metavar="N", help="replay only this run of a batch, counted from 0")
    add_choice_of_runs(parser)
    add_run_options(parser)

    parser = add_command(commands, publish, "", "results/noise --to figures/noise")
    parser.add_argument("folder", type=entered, nargs="?", default=PAPER, metavar="DIR", help="the study (%(default)s)")
    parser.add_argument("--to", type=entered, default=PUBLISHED, metavar="DIR", help="where to copy it (%(default)s)")


def trace(given: argparse.Namespace) -> int:
    """follow a figure, table or run file back to its runs and parameters"""
    from spatialpgg.audit.trace import is_broken, trace
    from spatialpgg.audit.trace_text import summary
    from spatialpgg.provenance.record import interpreting

    with interpreting(given.file):
        chain = trace(given.file, chosen_runs(given), given.study)
        print(json.dumps(chain, indent=1) if given.json else "\n".join(summary(chain)))
    return int(is_broken(chain))


def verify(given: argparse.Namespace) -> int:
    """check every digest and link in a folder, or behind one file"""
    from spatialpgg.audit.compare_studies import TOLERANCE, compare
    from spatialpgg.audit.verify import repair, verify
    from spatialpgg.store import leftovers

    if given.tolerance is not None and not (given.against and 0 <= given.tolerance < float("inf")):
        raise Refusal("tolerance: should be a number that is not negative, and goes with --against")
    if given.against and (faults := verify(given.against).faults):
        raise Refusal(f"{given.against} does not verify itself: " + "; ".join(f"{k}: {v}" for k, v in faults.items()))
    found = _verified(given.folder)
    if found.leftovers:
        print(f"Left over from an earlier form of the study: {leftovers.in_short(found.leftovers)}.")
        if given.clear_leftovers and not found.faults:
            spared = leftovers.clear(found.leftovers)
            print(f"Deleted {len(found.leftovers) - len(spared)} files, and their records.")
            if spared:
                print(f"Kept, as runs that no store holds or as copies of your own: {leftovers.in_short(spared)}.")
        else:
            print("--clear-leftovers deletes them, if all else is OK.")
    for path in found.unchecked:
        print(f"not checked, as it has no record: {path}")
    for path, fault in sorted(found.faults.items()):
        print(f"{path}: {fault}")
    if found.faults:
        print(f"FAILED: {len(found.faults)} of {len(found.faults.keys() | found.records.keys() | found.copies)} files")
        if given.repair:
            print("".join(f"set aside: {path}\n" for path in repair(found)) + "Run the workflow to make them again.")
        return 1
    copies = f", and {len(found.copies)} in inputs/" if found.copies else ""
    print(f"OK: {len(found.records)} files, with all their digests and links{copies}")
    if not given.against:
        return 0
    tolerance = TOLERANCE if given.tolerance is None else given.tolerance
    compared, differences = compare(given.folder, given.against, tolerance)
    if differences:
        print(*differences, f"DIFFERS from {given.against} as listed above. Compared: {compared}", sep="\n")
        return 1
    print(f"AGREES with {given.against}: {compared}")
    return 0


def _verified(folder: Path) -> "Findings":
    """Once all files are whole, their settings are compared with those of their runs."""
    from spatialpgg.audit.verify import verify
    from spatialpgg.provenance.record import interpreting
    from spatialpgg.study.consistency import mismatches

    found = verify(folder)
    with interpreting(folder):
        found.faults = found.faults or mismatches(found.records)
    return found


def replay(given: argparse.Namespace) -> int:
    """simulate a run again from its file alone, and compare every value"""
    from spatialpgg.audit.replay import replay
    from spatialpgg.runs.progress import display_for
    from spatialpgg.runs.request import checked_options

    options = checked_options(given.cores, given.progress)
    display = display_for("replaying", options.progress)
    result = replay(given.file, given.engine, given.lane, chosen_runs(given), options.cores, display, given.game)
    if result.difference is None:
        print(f"identical: {result.runs} {'run' if result.runs == 1 else 'runs'} on the {result.engine} engine")
        return 0
    print(f"DIFFERS: {result.difference}")
    if result.explanation:
        print(result.explanation)
    return 1


def publish(given: argparse.Namespace) -> int:
    """copy a study's pictures, tables and digests to a folder that is to be committed"""
    from spatialpgg.audit.publish import publish
    from spatialpgg.paper.claims.markdown import BEGIN, updated_readme
    from spatialpgg.study.config import checked_study
    from spatialpgg.study.page import page
    from spatialpgg.study.plan import Plan
    from spatialpgg.workflow.outdated import is_by_this_code

    def page_of(index: dict, files: Collection[str]) -> bytes:
        return page(Plan(checked_study(index["parameters"])), given.folder, files)

    print(*(files := publish(given.folder, given.to, _verified(given.folder), is_by_this_code, page_of)), sep="\n")
    if PUBLISHED / "claims.csv" in files and README.is_file() and BEGIN.encode() in README.read_bytes():
        README.write_text(updated_readme(README, PUBLISHED), encoding="utf-8")
        print(README)
    return 0
