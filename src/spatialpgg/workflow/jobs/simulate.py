"""Simulate one column, row of snapshots or condition of an ensemble, link its runs into the study, and list them."""

import math
from collections.abc import Sequence
from pathlib import Path

from spatialpgg.products.stored_jobs import read_job
from spatialpgg.runs.backend import CpuBackend
from spatialpgg.runs.resuming import OutOfTime, Schedule
from spatialpgg.runs.search import Found, Played, carry_out
from spatialpgg.store.job import Job
from spatialpgg.store.run_store import RunStore
from spatialpgg.store.sidecar import write_listing
from spatialpgg.workflow import job_chain


def simulate(job: Job, checkpoint_seconds: float, leg: Path | None = None, minutes: float = math.inf) -> None:
    """A job that starts again finds its way back through the store."""
    (manifest,) = job.outputs
    store = RunStore(copies=manifest.parent)
    backend = CpuBackend(store, Schedule(checkpoint_seconds, job_chain.deadline(minutes)))
    search = read_job(job.settings).search(folder=manifest.parents[3])
    try:
        (found,) = carry_out([search], backend)
    except OutOfTime:
        if leg is None:
            raise
        job_chain.leave_note(leg, finished=False)
        return
    if leg:
        job_chain.leave_note(leg, finished=True)
        return
    _write_manifest(job, found, store)
    job_chain.remove_notes(manifest)


def _write_manifest(job: Job, found: Found, store: RunStore) -> None:
    (manifest,) = job.outputs

    def link(runs: Sequence[Played]) -> list[str]:
        digests = {store.link(played.run, manifest.parent): played.digest for played in runs}
        job.digests.update(digests)
        return [path.name for path in digests]

    files: dict[str, list] = {"files_by_stage": [link(stage) for stage in found.stages]}
    if found.close_look:
        files["close_look"] = link(found.close_look)
    for path in set(manifest.parent.glob("*.nc")) - set(job.digests):
        if store.keep(path):  # it is from an earlier config
            path.unlink()
    write_listing(job.record("manifest", manifest, **files), manifest)
