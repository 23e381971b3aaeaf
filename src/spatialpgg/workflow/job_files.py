"""A planned job as a file, for `python -m spatialpgg.workflow.jobs`. An argument could not hold a long one."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from spatialpgg.provenance.code_digest import code_digest, templates_digest
from spatialpgg.provenance.record import FORMAT_VERSION, canonical, digest_of
from spatialpgg.store.atomic import replacing
from spatialpgg.study.kinds import KINDS
from spatialpgg.study.plan import PlannedJob

FOLDER = Path(".snakemake", "spatialpgg")


def _functions() -> dict[str, str]:
    """Return the function that carries out the jobs of each stage, as MODULE:NAME."""
    functions = {name: f"spatialpgg.workflow.jobs.{name}:{name}" for name in ("simulate", "index")}
    for kind, model in KINDS.items():
        if model.TABLES:
            functions[f"{kind}_table"] = f"{model.module('table')}:make_table"
        if model.FIGURES:
            functions[f"{kind}_figure"] = f"{model.module('figure')}:make_figure"
    return functions


FUNCTIONS = _functions()


def code_of(stage: str) -> str:
    """Return the digest of the code that a job runs: its module, and all that this imports."""
    digest = code_digest(_module_of(stage))
    if stage == "index":  # which writes the page
        return digest_of([digest, templates_digest()])
    return digest


def modules_of(jobs: Iterable[PlannedJob]) -> set[str]:
    return {_module_of(job.stage) for job in jobs}


def _module_of(stage: str) -> str:
    return FUNCTIONS[stage].partition(":")[0]


def job_digest(job: PlannedJob) -> str:
    """Return the digest by which the job's outputs later show whether they are up to date."""
    return digest_of([code_of(job.stage), job.settings, job.inputs])


def job_file(job: PlannedJob, folder: str, write: bool = True) -> str:
    """Write the file that describes a job of the study in `folder`, and return its path."""
    fields = {
        "stage": job.stage,
        "code": code_of(job.stage),
        "job_digest": job_digest(job),
        "settings": job.settings,
        "inputs": [f"{folder}/{name}" for name in job.inputs],
        "outputs": [f"{folder}/{name}" for name in job.outputs],
    }
    return json_file({"function": FUNCTIONS[job.stage], "job": fields}, write)


def write_gpu_job_file(served: Iterable[PlannedJob], folder: str, path: Path) -> None:
    """Describe the job that plays the runs of these simulation jobs on a GPU. It has no result, and so no digests."""
    fields = {
        "stage": "simulate_on_gpu",
        "code": "",
        "job_digest": "",
        "settings": {f"{folder}/{job.outputs[0]}": job.settings for job in served},
        "inputs": [],
        "outputs": [],
    }
    _write_json({"function": "spatialpgg.workflow.jobs.gpu:simulate_on_gpu", "job": fields}, path)


def json_file(content: dict[str, Any], write: bool = True) -> str:
    """Write a file and return its path. That holds a digest of the content, so no waiting job finds it changed."""
    path = FOLDER / f"{digest_of(content)[:20]}.json"
    if write and not path.exists():
        _write_json(content, path)
    return str(path)


def _write_json(content: dict[str, Any], path: Path) -> None:
    with replacing(path) as partial:
        partial.write_text(canonical({"format_version": FORMAT_VERSION, **content}))
