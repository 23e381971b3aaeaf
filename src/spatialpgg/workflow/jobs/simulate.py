"""Carry out a simulation job: play its search, link the runs into the study, list them, and say how each ended."""

import math
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from spatialpgg.products.stored_jobs import read_job
from spatialpgg.runs.cpu_backend import CpuBackend
from spatialpgg.runs.resuming import OutOfTime, Schedule
from spatialpgg.runs.search import Found, Played, run_searches
from spatialpgg.store.job import Job
from spatialpgg.store.run_store import RunStore
from spatialpgg.store.sidecar import write_listing
from spatialpgg.workflow import job_chain
from spatialpgg.workflow.jobs.shared_scan import SharedScan
from spatialpgg.workflow.jobs.verdicts import collect_verdicts, write_verdicts

Digests = Mapping[Path, str]  # of the run files of one stage


def simulate(job: Job, checkpoint_seconds: float, leg: Path | None = None, minutes: float = math.inf) -> None:
    """Carry out the job, or one `leg` of it. A job that starts again finds its way back through the run store."""
    manifest = job.outputs[0]  # STUDY/runs/PRODUCT/PART/manifest.json
    study = manifest.parents[3]
    store = RunStore(copies=manifest.parent)
    backend = CpuBackend(store, Schedule(checkpoint_seconds, job_chain.deadline(minutes)))
    shared_scan = SharedScan.if_whole(job, study)
    search = shared_scan or read_job(job.settings).search(study)
    try:
        (found,) = run_searches([search], backend)
    except OutOfTime:
        if leg is None:
            raise
        job_chain.leave_note(leg, finished=False)
        return
    if leg:
        job_chain.leave_note(leg, finished=True)
        return
    _write_outputs(job, found, store, shared_scan)
    job_chain.remove_notes(manifest)


def _write_outputs(job: Job, found: Found, store: RunStore, shared_scan: SharedScan | None) -> None:
    folder = job.outputs[0].parent
    stages = [_link(stage, store, folder) for stage in found.stages]
    if shared_scan:
        stages = [*shared_scan.link(store, folder), *stages]
    close_look = _link(found.close_look, store, folder)
    _remove_other_runs([*stages, close_look], store, folder)
    _write_manifest(job, stages, close_look)

    simulation = read_job(job.settings)
    if shared_scan:
        write_verdicts(job, simulation, shared_scan.verdicts)
    elif simulation.HAS_VERDICTS:
        write_verdicts(job, simulation, collect_verdicts(simulation, found, store))


def _link(runs: Iterable[Played], store: RunStore, folder: Path) -> Digests:
    return {store.link(played.run, folder): played.digest for played in runs}


def _remove_other_runs(wanted: Iterable[Digests], store: RunStore, folder: Path) -> None:
    """Remove the runs of an earlier config from the folder, but only those that the store then holds."""
    others = set(folder.glob("*.nc")).difference(*wanted)
    for path in others:
        if store.keep(path):
            path.unlink()


def _write_manifest(job: Job, stages: Sequence[Digests], close_look: Digests) -> None:
    manifest = job.outputs[0]
    files: dict[str, list] = {"files_by_stage": [_names(stage) for stage in stages]}
    if close_look:
        files["close_look"] = _names(close_look)
    for digests in (*stages, close_look):
        job.digests.update(digests)
    write_listing(job.record("manifest", manifest, **files), manifest)


def _names(paths: Iterable[Path]) -> list[str]:
    return [path.name for path in paths]
