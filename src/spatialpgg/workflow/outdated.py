"""Which results are up to date, by their own records."""

import json
from collections.abc import Callable, Collection
from dataclasses import replace
from pathlib import Path

from spatialpgg.errors import Damaged
from spatialpgg.products.base import DEFAULT_TARGETS
from spatialpgg.provenance.record import Record, canonical, inputs_of
from spatialpgg.store import upgrade
from spatialpgg.store.input_copies import changed_copies
from spatialpgg.store.sidecar import read_listing, sidecar_of
from spatialpgg.study.plan import Plan, PlannedJob
from spatialpgg.workflow.job_files import FUNCTIONS, code_of, job_digest

RecordReader = Callable[[Path], Record | None]


def record_at(path: Path) -> Record | None:
    """Return a file's record, or None if that is missing or damaged. Only `verify` checks the contents."""
    try:
        if path.suffix == ".nc":
            from spatialpgg.store import netcdf

            return netcdf.read_record(path)
        if path.suffix == ".json":
            return read_listing(path)
        return read_listing(sidecar_of(path))
    except Damaged:
        return None


def is_outdated(folder: Path, job: PlannedJob, record_at: RecordReader = record_at) -> bool:
    """Whether an output is there that other settings or code have made, or other inputs than are there now."""
    digest = job_digest(job)
    inputs = {folder / name for name in job.inputs}
    sidecars = {f"{name}.json" for name in job.outputs}
    for name in job.outputs:
        path = folder / name
        if name in sidecars or not path.exists():
            continue
        record = record_at(path)
        if record is None or record.get("job_digest") != digest:
            return True
        if changed_copies(folder, record):
            return True
        for source, recorded_digest in inputs_of(path, record).items():
            if source in inputs and _digest_at(source, record_at) != recorded_digest:
                return True
    return False


def _digest_at(path: Path, record_at: RecordReader) -> str | None:
    record = record_at(path)
    return record["digest"] if record else None


def present_targets(plan: Plan, asked: Collection[str]) -> list[str]:
    """Return the targets that are asked for, and those that were built and can be kept up to date with no new run."""
    wanted = set(asked)
    names_no_target = wanted.isdisjoint(plan.targets)
    if names_no_target or "all" in wanted or "claims" in wanted:
        wanted.update(DEFAULT_TARGETS)
    if wanted.issuperset(plan.targets):
        return list(plan.targets)
    present = set(plan.targets)
    for job in plan.jobs(plan.targets).values():
        if not job.product:
            continue
        target = plan.products[job.product].target
        if target not in wanted and target in present and not _was_carried_out(Path(plan.folder), job):
            present.remove(target)
    return [target for target in plan.targets if target in present]


def is_by_this_code(record: Record) -> bool:
    """Whether this code would make the file so. For a run it is enough that this code has its dynamics."""
    if record["kind"] != "run":
        return record["stage"] in FUNCTIONS and record["code_digest"] == code_of(record["stage"])
    from spatialpgg.model.run import dynamics_of
    from spatialpgg.store.stored_run import run_with

    run = run_with(record["parameters"])
    return upgrade.dynamics_in(record) == dynamics_of(run, record.get("rules"))


def _was_carried_out(folder: Path, job: PlannedJob) -> bool:
    if job.stage == "simulate":
        return _has_its_runs(folder / job.outputs[0], job)
    sidecars = [folder / name for name in job.outputs if name.endswith(".json")]
    return all(path.exists() for path in sidecars)


def _has_its_runs(manifest: Path, job: PlannedJob) -> bool:
    """Whether a manifest lists the runs that the job would ask for. Only after a change of code is an engine loaded."""
    record = record_at(manifest)
    if record is None:
        return False
    planned = json.loads(canonical(job.settings))
    recorded = upgrade.job_settings(record["parameters"], planned)
    if any(recorded.get(key) != value for key, value in planned.items()):
        return False
    if is_by_this_code(record):
        return True
    first_of_each_stage = [names[0] for names in record["parameters"]["files_by_stage"] if names]
    return all(_would_be_reused(manifest.parent / name) for name in first_of_each_stage)


def _would_be_reused(run_file: Path) -> bool:
    """Whether a study would take this run. It makes one again that lacks the averages from which means are taken."""
    from spatialpgg.store.stored_run import run_with

    record = record_at(run_file)
    if record is None:
        return False
    stored = run_with(record["parameters"])
    wanted = replace(stored, mean_of_all_rounds=True)
    return stored.settings == wanted.settings and is_by_this_code(record)
