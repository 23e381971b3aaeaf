"""A simulation job that is too long for the queue is played as a chain of legs, as many as it turns out to need.

The work passes from leg to leg through the run store. Each leg leaves only a note beside the job's manifest, which
says whether runs are still missing.
"""

import shutil
import time
from functools import cache
from pathlib import Path

import psutil

from spatialpgg.store.atomic import replacing

LEGS = "legs"  # the folder of the notes
FINISHED = b"spatialpgg leg, format 1: finished\n"
UNFINISHED = b"spatialpgg leg, format 1: unfinished\n"

# A leg keeps both of these back, to start up and to save.
RESERVE_SECONDS = 30
RESERVE_SHARE = 0.05


def next_leg(notes: Path, key: str) -> str | None:
    """Return the name of the leg that must still be played, if there is one, by the notes in this folder.

    `key` stands for the job and the code, so that notes from before a change do not count.
    """
    number = 1
    while True:
        note = notes / f"{key}-{number}.txt"
        if not note.exists():
            return note.stem
        if note.read_bytes() == FINISHED:
            return None
        number += 1


@cache
def name_of_this_call() -> str:
    """Return a key for notes that count only while this process lives: the time at which it began."""
    began = time.localtime(psutil.Process().create_time())
    return time.strftime("%Y-%m-%dT%H%M%S", began)


def deadline(minutes: float) -> float:
    """Return when a leg must stop, by time.monotonic. Its time began with this process, since imports can be slow."""
    age = max(0, time.time() - psutil.Process().create_time())
    started = time.monotonic() - age
    return started + 60 * minutes * (1 - RESERVE_SHARE) - RESERVE_SECONDS


def leave_note(note: Path, finished: bool) -> None:
    with replacing(note) as partial:
        partial.write_bytes(FINISHED if finished else UNFINISHED)


def remove_notes(manifest: Path) -> None:
    """End a chain, so that a new one makes the runs if they are ever lost."""
    shutil.rmtree(manifest.parent / LEGS, ignore_errors=True)
