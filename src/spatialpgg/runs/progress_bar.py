"""A progress bar for a terminal or a notebook. Workflow jobs never import this: their environment has no tqdm."""

import math
import os
import shutil
import sys

from tqdm import tqdm

from spatialpgg.runs.progress import SILENT, Display, Lines, Status

PATIENCE = 2  # seconds of work before a bar appears unasked
MOST_COLUMNS = 100


class Bar(Display):
    report_seconds = 1.0

    def __init__(self, title: str, at_once: bool = False) -> None:
        self._title, self._begun = title, at_once

    def show(self, status: Status) -> None:
        self._begun = self._begun or status.elapsed >= PATIENCE
        if self._begun:
            # tqdm only draws: its own forecast would count the time of compiling.
            line = tqdm.format_meter(
                math.floor(100 * status.share),
                100,
                status.elapsed,
                ncols=min(shutil.get_terminal_size().columns, MOST_COLUMNS) - 1,
                prefix=self._title,
                ascii=not (getattr(sys.stderr, "encoding", None) or "").lower().startswith("utf"),
                bar_format="{l_bar}{bar}| " + f"{status.times():42}",
            )
            print(f"\r{line}", end="", file=sys.stderr, flush=True)

    def close(self, status: Status) -> None:
        self.show(status)
        if self._begun:
            print(file=sys.stderr, flush=True)


def display_for(title: str, progress: bool | None) -> Display:
    """True shows it at once, None once the work has proved long, and False never."""
    if progress is False or sys.stderr is None:
        return SILENT
    in_notebook = type(sys.stderr).__module__.startswith("ipykernel.")
    if in_notebook or (sys.stderr.isatty() and os.environ.get("TERM") != "dumb"):
        return Bar(title, at_once=bool(progress))
    return Lines(lambda line: print(line, file=sys.stderr, flush=True), title, at_once=bool(progress))
