"""What the workflow says when it ends, whichever way it was started."""

import atexit
import csv
import logging
import shlex
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

from spatialpgg.study.plan import Planned

MOST_REASONS = 3  # of one table


def closing_notes(folder: Path, jobs: Iterable[Planned]) -> Iterator[str]:
    """The values that could not be measured, and the leftovers."""
    from spatialpgg.store.leftovers import INDEX, in_short, leftovers

    tables = (folder / job.outputs[1] for job in jobs if job.stage.endswith("_table"))
    for table in filter(Path.exists, tables):
        with table.open(encoding="utf-8", newline="") as file:
            reasons = [row["why"] for row in csv.DictReader(file) if row.get("why")]
        if reasons:
            yield f"In {table}, {len(reasons)} of the rows could not be measured as asked. Its column `why` says:"
            yield from (f"  {reason}" for reason in list(dict.fromkeys(reasons))[:MOST_REASONS])
    if (folder / INDEX).exists() and (found := leftovers(folder)):
        yield f"Left over from an earlier form of the study: {in_short(found)}."
        yield f"To delete them: spatialpgg verify {shlex.quote(str(folder))} --clear-leftovers"


class AfterCtrlC(logging.Filter):
    """Jobs that stop at Ctrl-C have not failed, though Snakemake reports each as if it had."""

    stopping = False

    def filter(self, record: logging.LogRecord) -> bool:
        if str(record.msg).startswith("Terminating processes on user request"):
            self.stopping = True
            record.msg = "Stopping: running jobs save their work first. Give the same command again to resume."
            return True
        return not self.stopping


class NamesThePage(logging.Filter):
    """Lets the last line name the study's page, after Snakemake's own, once the work is done or there was none."""

    def __init__(self, page: Path) -> None:
        super().__init__()
        self.page = page.absolute()

    def filter(self, record: logging.LogRecord) -> bool:
        if str(record.msg).startswith("Nothing to be done"):
            self.at_exit()
        return True

    def at_exit(self) -> None:
        if self.page.exists():
            atexit.register(print, f"The results are on the page {self.page}", file=sys.stderr)
