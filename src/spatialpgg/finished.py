"""Whether a simulation job has been done before, by its manifest."""

import json
from pathlib import Path

from spatialpgg.fingerprint import SIMULATION, code_digest
from spatialpgg.plan import Job
from spatialpgg.store.record import Damaged, Record, canonical
from spatialpgg.store.sidecar import read_listing

SIMULATE = "spatialpgg.stages.simulate"
STORE = Path("results", "runs")


def made_for(manifest: Path, job: Job) -> Record | None:
    """The manifest's record, if it was written for this job, by whatever code."""
    try:
        record = read_listing(manifest)
    except Damaged:
        return None
    return record if {key: record["parameters"].get(key) for key in job} == json.loads(canonical(job)) else None


def has_its_runs(manifest: Path, job: Job) -> bool:
    """The job is up to date, or would find in the store all that it listed."""
    if (record := made_for(manifest, job)) is None:
        return False
    stored = (store_folder(STORE) / name for name in record["inputs"])
    return record["code_digest"] == code_digest(SIMULATE) or all(path.exists() for path in stored)


def store_folder(store: Path) -> Path:
    return store / code_digest(SIMULATION)[:12]
