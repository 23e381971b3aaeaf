"""The limits of a whole study, and of the machine that is to run it. docs/input.md states them."""

import math
from collections.abc import Iterable

from spatialpgg import cost, memory, plan
from spatialpgg.products.base import Named
from spatialpgg.products.diagram import PhaseDiagram
from spatialpgg.refusal import Refusal
from spatialpgg.settings import check_size
from spatialpgg.study import Study

MOST_JOBS = 5000  # that simulate; Snakemake holds the whole graph, and every cluster job plans it again
MOST_STUDY_RUNS = 10_000_000


def check_study(study: Study) -> None:
    jobs = runs = 0
    for number, product in enumerate(study.products):
        try:
            _check_jobs(jobs + _most_columns(product))  # before they are planned one by one
            planned = plan.simulations(study, product).values()
            jobs, runs = jobs + len(planned), runs + sum(map(_runs, planned))
            _check_jobs(jobs)
            if runs > MOST_STUDY_RUNS:
                raise ValueError(f"brings the study to {runs:,} runs, and it takes at most {MOST_STUDY_RUNS:,}")
            for job in planned:
                check_size(job["engine"], _largest_size(job))
        except ValueError as error:
            raise Refusal(f"products[{number}] ({product.name}): {error}") from None


def _check_jobs(jobs: int) -> None:
    if jobs > MOST_JOBS:
        raise ValueError(f"brings the study to {jobs:,} simulation jobs, and it takes at most {MOST_JOBS:,}; split it")


def _most_columns(product: Named) -> int:
    if not isinstance(product, PhaseDiagram):
        return 0
    return sum(len(panel.values_of(product.stepped) or ()) for panel in product.panels)


def _runs(job: plan.Job) -> int:
    """A scan decides its later stages itself, so they count as one full batch each."""
    if "scan" not in job:
        return job.get("seeds", 1) * math.prod(map(len, job.get("swept", {}).values()))
    (low, high), (first, *later) = job["scan"]["range"], job["scan"]["stages"]
    scanned = first["seeds"] * (int((high - low) / first["step"]) + 1)
    measured = job["points"] * job["seeds"] if job.get("method", "scan") != "scan" else 0
    return scanned + sum(stage["seeds"] * max(memory.WIDTHS) for stage in later) + measured


def _largest_size(job: plan.Job) -> int:
    """That the job's engine plays. A job with a size of its own leaves its scan to the lanes engine."""
    return job.get("size") or max(stage["size"] for stage in job["scan"]["stages"])


def check_memory(study: Study, wanted: Iterable[tuple[str, ...]]) -> None:
    """`wanted` are the wildcards of the jobs to be run: a product with one of its parts, or alone for its figure.

    A simulation narrows its batches to what there is, so it needs no more than one lattice in play.
    """
    free, wanted = memory.free_bytes(), set(wanted)
    for number, product in enumerate(study.products):
        jobs = plan.simulations(study, product)
        needs = [cost.least_memory(job) for part, job in jobs.items() if (product.name, part) in wanted]
        needs += [cost.analysis(list(jobs.values())).memory] if (product.name,) in wanted else []
        if max(needs, default=0) > free:
            raise Refusal(
                f"products[{number}] ({product.name}): size: a job needs {max(needs) / 1e9:.1f} GB of memory, and "
                f"{free / 1e9:.1f} GB are free. Ask for a smaller lattice or fewer snapshots, or use a cluster."
            )
