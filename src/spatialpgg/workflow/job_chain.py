"""A simulation job that is too long for the queue is played in legs, for as many as it turns out to need.

The work passes from leg to leg through the run store. Each leg leaves only a note beside the job's manifest, which
says whether runs are still missing.
"""

import shutil
import time
from itertools import count
from pathlib import Path

import psutil

from spatialpgg.store.atomic import replacing

LEGS = "legs"
FINISHED, UNFINISHED = (f"spatialpgg leg, format 1: {state}\n" for state in ("finished", "unfinished"))
RESERVE_SECONDS, RESERVE_SHARE = 30, 0.05  # of a leg's time, to start up and to save


def next_leg(manifest: Path, key: str) -> str | None:
    """The name of the leg that must be played before the manifest can be written, if any.

    `key` stands for the job and the code, so that notes from before a change do not count.
    """
    for number in count(1):
        note = manifest.parent / LEGS / f"{key}-{number}.txt"
        if not note.exists():
            return note.stem
        if note.read_bytes() == FINISHED.encode():
            break
    return None


def deadline(minutes: float) -> float:
    """By time.monotonic, for a leg with so much time. That began with this process, since imports can be slow."""
    started = time.monotonic() - max(0, time.time() - psutil.Process().create_time())
    return started + 60 * minutes * (1 - RESERVE_SHARE) - RESERVE_SECONDS


def leave_note(note: Path, finished: bool) -> None:
    with replacing(note) as partial:
        partial.write_bytes((FINISHED if finished else UNFINISHED).encode())


def forget(manifest: Path) -> None:
    """If the runs are ever lost, a new chain must make them."""
    shutil.rmtree(manifest.parent / LEGS, ignore_errors=True)
