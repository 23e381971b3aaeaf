"""Work on a column or row for as long as one cluster job may, and note whether it is finished."""

import math
import time
from pathlib import Path

import psutil

from spatialpgg import chain
from spatialpgg.resuming import OutOfTime, Pace
from spatialpgg.run_store import RunStore
from spatialpgg.stages.job import Job, perform
from spatialpgg.stages.simulate import STORE, runs_of


def play_leg(
    job: Job, _inputs: list[Path], outputs: list[Path], minutes: float, checkpoint_seconds: float = math.inf
) -> None:
    (note,) = outputs
    started = time.monotonic() - max(0, time.time() - psutil.Process().create_time())  # imports can be slow
    try:
        runs_of(job, RunStore(STORE, Pace(checkpoint_seconds, started + chain.working_seconds(minutes))))
    except OutOfTime:
        chain.leave_note(note, finished=False)
    else:
        chain.leave_note(note, finished=True)


if __name__ == "__main__":
    perform(play_leg, minutes=float, checkpoint_seconds=float)
