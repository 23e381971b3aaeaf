"""spatialpgg verify: whether results are whole, and whether they agree with others."""

import argparse
import math
from pathlib import Path
from typing import TYPE_CHECKING

from spatialpgg import Refusal
from spatialpgg.cli.flags import Commands, add_command
from spatialpgg.inputs.paths import entered

if TYPE_CHECKING:
    from spatialpgg.audit.verify import Findings


def add_to(commands: Commands) -> None:
    parser = add_command(
        commands,
        verify,
        summary="check every digest and link in a folder, or behind one file",
        examples=["results/paper", "results/paper --against results/published"],
        notes="The exit status is 1 if a file is faulty, or the comparison finds a difference.",
    )
    parser.add_argument("folder", type=entered, metavar="DIR", help="a study's folder, a folder of runs, or one file")
    parser.add_argument("--repair", action="store_true", help="set damaged files aside, for the workflow to make again")
    parser.add_argument("--clear-leftovers", action="store_true", help="delete the files of removed products")
    parser.add_argument("--against", type=entered, metavar="PUBLISHED", help="also compare with a publication or study")
    parser.add_argument("--tolerance", type=float, help="on the fitted numbers in that comparison (0.0001)")


def verify(given: argparse.Namespace) -> int:
    _check_comparison(given.against, given.tolerance)
    found = findings_in(given.folder)
    if found.leftovers:
        _report_leftovers(found, may_clear=given.clear_leftovers)
    for path in found.unchecked:
        print(f"not checked, as it has no record: {path}")

    if found.faults:
        _report_faults(found)
        if given.repair:
            _repair(found)
        return 1

    copies = f", and {len(found.copies)} in inputs/" if found.copies else ""
    print(f"OK: {len(found.records)} files, with all their digests and links{copies}")
    if given.against:
        return _compare(given.folder, given.against, given.tolerance)
    return 0


def findings_in(folder: Path) -> "Findings":
    """Check all files. If they are whole, also compare their settings with those of their runs."""
    from spatialpgg.audit.verify import verify
    from spatialpgg.provenance.record import interpreting
    from spatialpgg.study.consistency import mismatches

    found = verify(folder)
    if not found.faults:
        with interpreting(folder):
            found.faults = mismatches(found.records)
    return found


def _check_comparison(against: Path | None, tolerance: float | None) -> None:
    from spatialpgg.audit.verify import verify

    if tolerance is not None and not (against and 0 <= tolerance < math.inf):
        raise Refusal("tolerance: should be a number that is not negative, and goes with --against")
    if against is None:
        return
    faults = verify(against).faults
    if faults:
        listed = "; ".join(f"{path}: {fault}" for path, fault in faults.items())
        raise Refusal(f"{against} does not verify itself: {listed}")


def _report_leftovers(found: "Findings", may_clear: bool) -> None:
    from spatialpgg.store import leftovers

    print(f"Left over from an earlier form of the study: {leftovers.in_short(found.leftovers)}.")
    if found.faults or not may_clear:
        print("--clear-leftovers deletes them, if all else is OK.")
        return
    spared = leftovers.clear(found.leftovers)
    print(f"Deleted {len(found.leftovers) - len(spared)} files, and their records.")
    if spared:
        print(f"Kept, as runs that no store holds or as copies of your own: {leftovers.in_short(spared)}.")


def _report_faults(found: "Findings") -> None:
    for path, fault in sorted(found.faults.items()):
        print(f"{path}: {fault}")
    checked = {*found.faults, *found.records, *found.copies}
    print(f"FAILED: {len(found.faults)} of {len(checked)} files")


def _repair(found: "Findings") -> None:
    from spatialpgg.audit.verify import repair

    for path in repair(found):
        print(f"set aside: {path}")
    print("Run the workflow to make them again.")


def _compare(folder: Path, against: Path, tolerance: float | None) -> int:
    """Print how the two differ, and return the exit status."""
    from spatialpgg.audit.compare_studies import TOLERANCE, compare

    if tolerance is None:
        tolerance = TOLERANCE
    compared, differences = compare(folder, against, tolerance)
    if not differences:
        print(f"AGREES with {against}: {compared}")
        return 0
    for difference in differences:
        print(difference)
    print(f"DIFFERS from {against} as listed above. Compared: {compared}")
    return 1
