"""A simulation job that is too long for the queue is played in legs, for as many as it turns out to need.

The work passes from leg to leg through the run store. Each leg leaves only a note beside the job's manifest, which
says whether runs are still missing.
"""

import shutil
from itertools import count
from pathlib import Path

from spatialpgg.fingerprint import code_digest
from spatialpgg.finished import SIMULATE, made_for
from spatialpgg.plan import Job
from spatialpgg.store.atomic import replacing
from spatialpgg.store.record import digest_of

LEGS = "legs"
FINISHED, UNFINISHED = (f"spatialpgg leg, format 1: {state}\n" for state in ("finished", "unfinished"))
RESERVE_SECONDS, RESERVE_SHARE = 30, 0.05  # of a leg's time, to start up and to save


def next_leg(job: Job, manifest: Path) -> str | None:
    """The name of the leg that must be played before the manifest can be written, if any.

    It holds a digest of the job and the code, so that notes from before a change do not count.
    """
    if (record := made_for(manifest, job)) and record["code_digest"] == code_digest(SIMULATE):
        return None
    key = digest_of([job, code_digest(SIMULATE)])[:8]
    for number in count(1):
        note = manifest.parent / LEGS / f"{key}-{number}.txt"
        if not note.exists():
            return note.stem
        if note.read_bytes() == FINISHED.encode():
            break
    return None


def working_seconds(minutes: float) -> float:
    return 60 * minutes * (1 - RESERVE_SHARE) - RESERVE_SECONDS


def leave_note(note: Path, finished: bool) -> None:
    with replacing(note) as partial:
        partial.write_bytes((FINISHED if finished else UNFINISHED).encode())


def forget(manifest: Path) -> None:
    """If the runs are ever lost, a new chain must make them."""
    shutil.rmtree(manifest.parent / LEGS, ignore_errors=True)
