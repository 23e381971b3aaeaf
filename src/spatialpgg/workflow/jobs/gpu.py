"""Carry out the job on the GPU: play the searches of many simulation jobs at once, and so fill the run store.

It writes nothing else. Those jobs come after it, find their runs in the store, and play what it has left to them.
"""

import logging
from pathlib import Path

from spatialpgg.errors import Refusal
from spatialpgg.games.gpu import obstacle_to_gpu
from spatialpgg.products.stored_jobs import read_job
from spatialpgg.runs.gpu_backend import GpuBackend
from spatialpgg.runs.resuming import OutOfTime, Schedule
from spatialpgg.runs.search import Found, Requests, Search, run_searches
from spatialpgg.store.job import Job
from spatialpgg.store.run_store import RunStore
from spatialpgg.workflow import job_chain

log = logging.getLogger(__name__)


def simulate_on_gpu(job: Job, checkpoint_seconds: float, leg: Path, minutes: float) -> None:
    """Carry out one `leg` of the job. Its settings hold those of each simulation job, by that job's manifest."""
    searches = []
    for name, settings in job.settings.items():
        manifest = Path(name)  # STUDY/runs/PRODUCT/PART/manifest.json
        search = read_job(settings).search(manifest.parents[3])
        searches.append(_PartOnGpu(search, manifest.parent))

    backend = GpuBackend(RunStore(), Schedule(checkpoint_seconds, job_chain.deadline(minutes)))
    try:
        run_searches(searches, backend)
    except OutOfTime:
        job_chain.leave_note(leg, finished=False)
        return
    job_chain.leave_note(leg, finished=True)


class _PartOnGpu:
    """A search, up to the first runs that the GPU cannot play. What it finds is not kept."""

    def __init__(self, search: Search, folder: Path) -> None:
        self._search = search
        self._folder = folder  # of its simulation job

    def requests(self) -> Requests[Found]:
        store = RunStore(copies=self._folder)
        requests = self._search.requests()
        try:
            request = next(requests)
            while not any(obstacle_to_gpu(run) for run in request.runs):
                for run in request.runs:
                    store.restore(run)
                played = yield request
                request = requests.send(played)
            log.info("the further runs of %s are left to the CPU", self._folder)
        except StopIteration:
            log.info("the store has all runs of %s", self._folder)
        except Refusal as refusal:  # which must not stop all the other searches
            log.warning("%s is left to its own job: %s", self._folder, refusal)
        return Found(stages=[], close_look=[])
