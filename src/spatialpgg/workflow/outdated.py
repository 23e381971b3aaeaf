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
from spatialpgg.study.plan import Plan, Planned
from spatialpgg.workflow.job_files import FUNCTIONS, code_of, job_digest


def record_at(path: Path) -> Record | None:
    """The record alone, and None if it is missing or damaged. `verify` checks the contents."""
    try:
        if path.suffix != ".nc":
            return read_listing(path if path.suffix == ".json" else sidecar_of(path))
        from spatialpgg.store import netcdf

        return netcdf.read_record(path)
    except Damaged:
        return None


def is_outdated(folder: Path, job: Planned, record_at: Callable[[Path], Record | None] = record_at) -> bool:
    """Whether an output is there that other settings or code have made, or other inputs than are there now."""
    digest, inputs = job_digest(job), {folder / name for name in job.inputs}
    sidecars = {f"{name}.json" for name in job.outputs}
    for path in filter(Path.exists, (folder / name for name in job.outputs if name not in sidecars)):
        if (record := record_at(path)) is None or record.get("job_digest") != digest:
            return True
        if changed_copies(folder, record):
            return True
        made_from = ((source, then) for source, then in inputs_of(path, record).items() if source in inputs)
        if any((now := record_at(source)) is None or now["digest"] != then for source, then in made_from):
            return True
    return False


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


def is_by_this_code(record: Record) -> bool:
    """A run counts if this code has its dynamics."""
    if record["kind"] != "run":
        return record["stage"] in FUNCTIONS and record["code_digest"] == code_of(record["stage"])
    from spatialpgg.model.run import dynamics_of
    from spatialpgg.store.stored_run import run_with

    return upgrade.dynamics_in(record) == dynamics_of(run_with(record["parameters"]), record.get("rules"))


def _has_its_runs(manifest: Path, job: Planned) -> bool:
    """Only after a change of the code does this load an engine, to see whether the runs are still its own."""
    if (record := record_at(manifest)) is None:
        return False
    planned = json.loads(canonical(job.settings))
    recorded = upgrade.job_settings(record["parameters"], planned)
    if any(recorded.get(key) != value for key, value in planned.items()):
        return False
    runs = (record_at(manifest.parent / names[0]) for names in record["parameters"]["files_by_stage"] if names)
    return is_by_this_code(record) or all(run and _is_reused(run) for run in runs)


def _is_reused(record: Record) -> bool:
    """Of a run. A study makes it again if it lacks the averages that its means are taken from."""
    from spatialpgg.store.stored_run import run_with

    stored = run_with(record["parameters"])
    wanted = replace(stored, mean_of_all_rounds=True)
    return stored.settings == wanted.settings and is_by_this_code(record)
