"""Which results are up to date, by their own records."""

import json
from collections.abc import Collection
from pathlib import Path

from spatialpgg.errors import Damaged
from spatialpgg.products.base import DEFAULT_TARGETS
from spatialpgg.store.record import Record, canonical
from spatialpgg.store.sidecar import read_listing
from spatialpgg.study.plan import Plan, Planned
from spatialpgg.workflow.job_files import FUNCTIONS, code_of


def present_targets(plan: Plan, asked: Collection[str]) -> list[str]:
    """Those that are asked for, and those that were built before and can be kept up to date with no new run."""
    asked = set(asked)
    if asked & {"all", "claims"} or not asked & set(plan.targets):
        asked |= set(DEFAULT_TARGETS)
    present = dict.fromkeys(plan.targets, True)
    for job in plan.jobs(plan.targets).values() if set(present) - asked else ():
        if job.product and present[target := plan.products[job.product].target] and target not in asked:
            paths = [Path(plan.folder, name) for name in job.outputs]
            is_sidecar = (path.exists() for path in paths if path.suffix == ".json")
            present[target] = _has_its_runs(paths[0], job) if job.stage == "simulate" else all(is_sidecar)
    return [target for target in present if present[target]]


def made_for(manifest: Path, job: Planned) -> Record | None:
    """The manifest's record, if it was written for this job, by whatever code."""
    try:
        record = read_listing(manifest)
    except Damaged:
        return None
    recorded = {key: record["parameters"].get(key) for key in job.settings}
    return record if recorded == json.loads(canonical(job.settings)) else None


def is_by_this_code(record: Record) -> bool:
    """A run counts if this code has its dynamics."""
    if record["kind"] != "run":
        return record["stage"] in FUNCTIONS and record["code_digest"] == code_of(record["stage"])
    from spatialpgg.engine.dynamics import dynamics_in, dynamics_of
    from spatialpgg.store.stored_run import run_with

    return dynamics_in(record) == dynamics_of(run_with(record["parameters"]))


def _has_its_runs(manifest: Path, job: Planned) -> bool:
    """Only after a change of the code does this load an engine, to see whether the runs are still its own."""
    if (record := made_for(manifest, job)) is None or is_by_this_code(record):
        return record is not None
    from spatialpgg.store.files import read_record

    try:
        stages = (names for names in record["parameters"]["files_by_stage"] if names)
        return all(is_by_this_code(read_record(manifest.parent / names[0])) for names in stages)
    except Damaged:
        return False
