"""What the workflow warns of when it ends, whichever way it was started."""

import csv
import shlex
from collections.abc import Iterable, Iterator
from pathlib import Path

from spatialpgg.study.plan import PlannedJob

MOST_REASONS = 3  # of one table


def closing_notes(folder: Path, jobs: Iterable[PlannedJob]) -> Iterator[str]:
    """Yield lines on the values that could not be measured, and on files that are left over."""
    for job in jobs:
        if job.stage.endswith("_table"):
            first_csv = next(name for name in job.outputs if name.endswith(".csv"))
            yield from _on_missing_values(folder / first_csv)
    yield from _on_leftovers(folder)


def _on_missing_values(table: Path) -> Iterator[str]:
    if not table.exists():
        return
    with table.open(encoding="utf-8", newline="") as file:
        reasons = [row["why"] for row in csv.DictReader(file) if row.get("why")]
    if not reasons:
        return
    yield f"In {table}, {len(reasons)} of the rows could not be measured as asked. Its column `why` says:"
    different_reasons = list(dict.fromkeys(reasons))
    for reason in different_reasons[:MOST_REASONS]:
        yield f"  {reason}"


def _on_leftovers(folder: Path) -> Iterator[str]:
    from spatialpgg.store.leftovers import INDEX, in_short, leftovers

    if not (folder / INDEX).exists():
        return
    found = leftovers(folder)
    if found:
        yield f"Left over from an earlier form of the study: {in_short(found)}."
        yield f"To delete them: spatialpgg verify {shlex.quote(str(folder))} --clear-leftovers"
