"""Why a job has failed, from its log."""

import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from textwrap import indent
from typing import NamedTuple

from spatialpgg.analysis.wording import counted

REFUSAL = "error: "  # how a job's own message begins
TRACEBACK = "Traceback "
LAST_LINES = 5  # of a log that has neither
MOST_RECALLED = 5  # failures at the workflow's end


class Failure(NamedTuple):
    job: str  # its rule and its wildcards
    logs: Sequence[str]
    cause: list[str]  # lines of those logs
    id_on_cluster: str | None = None
    remark: str | None = None  # Snakemake's, such as why it could not be submitted

    def in_full(self) -> str:
        job = f"{self.job} ({self.id_on_cluster} on the cluster)" if self.id_on_cluster else self.job
        logs = ", ".join(self.logs)
        if self.cause:
            heading = f"The job {job} has failed. {logs} says:"
        else:
            heading = f"The job {job} has failed, and wrote nothing to {logs}."
        details = [*self.cause, self.remark] if self.remark else self.cause
        return "\n".join([heading, *(indent(detail, "  ") for detail in details)])

    def in_a_line(self) -> str:
        if not self.cause:
            return self.job
        if self.cause[0].startswith(REFUSAL):
            return f"{self.job}: {self.cause[0].removeprefix(REFUSAL)}"
        return f"{self.job}: {self.cause[-1]}"


def times_of_writing(logs: Sequence[str]) -> dict[str, int]:
    """Return when each log was last written, if it exists."""
    times = {}
    for log in logs:
        with suppress(OSError), Path(log).open("rb") as file:  # opening makes a network file system look again
            times[log] = os.fstat(file.fileno()).st_mtime_ns
    return times


def cause_in(logs: Sequence[str], times_at_start: Mapping[str, int]) -> list[str]:
    """Read only what was written since the job's start. While it waits in a queue, its log is an earlier try's."""
    lines = []
    for log, written in times_of_writing(logs).items():
        if written != times_at_start.get(log):
            lines += _from_error_on(Path(log))
    return lines


def recall(failures: Sequence[Failure]) -> list[str]:
    """Return a line for each of the first few. Other jobs may have gone on for hours since these were reported."""
    lines = [f"  {failure.in_a_line()}" for failure in failures[:MOST_RECALLED]]
    if len(failures) > MOST_RECALLED:
        lines.append(f"  and {counted(len(failures) - MOST_RECALLED, 'other job')}")
    return lines


def _from_error_on(log: Path) -> list[str]:
    """Return a log from its error on. What comes before is the job's progress."""
    lines = log.read_text(encoding="utf-8", errors="replace").rstrip().splitlines()
    for number, line in enumerate(lines):
        if line.startswith((REFUSAL, TRACEBACK)):
            return lines[number:]
    return lines[-LAST_LINES:]
