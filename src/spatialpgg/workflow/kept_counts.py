"""Publish a study with a longer target that it has not built, by keeping that target's counts from the last time.

Only tables of `outcomes` are kept. They count how runs ended, which no later analysis changes, and a run has the same
bits in every release. The figures of those tables, and the claims, are made again by this code.
"""

import pkgutil
import shutil
from collections.abc import Collection, Mapping
from pathlib import Path

from spatialpgg.audit.verify import verify
from spatialpgg.errors import Refusal
from spatialpgg.products.base import Product
from spatialpgg.products.outcomes.product import Outcomes
from spatialpgg.provenance.record import Record, canonical
from spatialpgg.store.files import INDEX, read_record
from spatialpgg.store.job import Job
from spatialpgg.store.sidecar import read_listing, sidecar_of, write_listing
from spatialpgg.study.config import checked_study
from spatialpgg.study.page_runs import is_run_file
from spatialpgg.study.plan import Plan, PlannedJob
from spatialpgg.study.product_keys import recorded_product
from spatialpgg.workflow.job_files import FUNCTIONS, code_of, job_digest

NOT_NEEDED = ("runs", "stationarity")  # folders of a study that no publication reads


def copy_with_kept_counts(study: Path, publication: Path, targets: Collection[str], copy: Path) -> None:
    """Copy a study's results to the new folder `copy`, and add these targets from an earlier publication of it."""
    index = read_listing(study / INDEX)
    plan = Plan(checked_study(index["parameters"]))
    built = _built_targets(plan, index)
    products = _products_to_keep(plan, targets, built)

    earlier = _read_publication(publication)
    earlier_digests = earlier["inputs"] | earlier["parameters"]["left_out"]
    for product in products:
        _check_has_counts(publication, earlier, product, plan.study.seed)
    _check_same_physics(publication, earlier_digests, index["inputs"])

    shutil.copytree(study, copy, ignore=lambda folder, _: NOT_NEEDED if Path(folder) == study else ())
    digests = dict(index["inputs"])
    for product in products:
        table = publication / f"{product.name}.csv"
        shutil.copy(table, copy)
        shutil.copy(sidecar_of(table), copy)
        digests |= {name: digest for name, digest in earlier_digests.items() if _is_counts_or_run(name, product)}

    kept_tables = {f"{product.name}.nc": f"{product.name}.csv" for product in products}
    digests |= _make_again(plan, [*built, *targets], kept_tables, copy)
    write_listing(index | {"inputs": digests}, copy / INDEX)


def _built_targets(plan: Plan, index: Record) -> set[str]:
    jobs = [job for job in plan.jobs(plan.targets).values() if job.product]
    return {plan.products[job.product].target for job in jobs if job.outputs[0] in index["inputs"]}


def _is_counts_or_run(name: str, product: Product) -> bool:
    """The publication goes on listing the runs, so that whoever builds the target can compare theirs."""
    return name in (f"{product.name}.csv", f"{product.name}.nc") or name.startswith(f"runs/{product.name}/")


# What may be kept


def _products_to_keep(plan: Plan, targets: Collection[str], built: Collection[str]) -> list[Product]:
    for target in targets:
        if target not in plan.targets:
            raise Refusal(f"keep: should be a target of the study, one of {', '.join(plan.targets)} (got {target})")
        if target in built:
            raise Refusal(f"keep: the study has built {target} itself; leave it out")
    products = [product for product in plan.study.products if product.target in targets]
    for product in products:
        if not isinstance(product, Outcomes):
            raise Refusal(
                f"keep: only the counts of outcomes can be kept, and {product.name} is of the kind {product.kind}, "
                f"whose analysis may have changed; build the target {product.target}"
            )
    return products


def _read_publication(publication: Path) -> Record:
    earlier = read_listing(publication / INDEX) if (publication / INDEX).is_file() else {}
    if earlier.get("kind") != "publication":
        raise Refusal(f"keep: {publication} holds no earlier publication")
    if verify(publication).faults:
        raise Refusal(f"keep: {publication} does not verify; run spatialpgg verify on it")
    return earlier


def _check_has_counts(publication: Path, earlier: Record, product: Product, seed: int) -> None:
    """Refuse unless the publication has the product's table, from the very runs that the study would make."""
    table = f"{product.name}.csv"
    if table not in earlier["inputs"]:
        raise Refusal(f"keep: {publication} has no {table}; build the target {product.target}")
    recorded = read_record(publication / table)["parameters"]
    if _runs_asked_for(recorded_product(recorded), recorded["seed"]) != _runs_asked_for(product, seed):
        raise Refusal(
            f"keep: {publication / table} counts other runs than the study now asks for; "
            f"build the target {product.target}"
        )


def _runs_asked_for(product: Product, seed: int) -> str:
    return canonical({part: job.as_json() for part, job in product.simulations(seed).items()})


def _check_same_physics(publication: Path, earlier: Mapping[str, str], present: Mapping[str, str]) -> None:
    """The runs that both have made must be equal. Else the kept ones could not be trusted to be, either."""
    shared_runs = sorted(name for name in earlier.keys() & present.keys() if is_run_file(name))
    if not shared_runs:
        raise Refusal(
            f"keep: the study shares no run with {publication}, so nothing shows that its physics is the same"
        )
    for name in shared_runs:
        if earlier[name] != present[name]:
            raise Refusal(f"keep: {name} is another run than in {publication}, so the physics has changed")


# What follows from the counts


def _make_again(plan: Plan, targets: Collection[str], kept_tables: Mapping[str, str], folder: Path) -> dict[str, str]:
    """Carry out each job that reads a kept table, or what is made from one. Return the digests of their files."""
    digests: dict[str, str] = {}
    for job in plan.jobs(targets).values():
        is_wanted = job.product and plan.products[job.product].target in targets
        if is_wanted and any(name in kept_tables or name in digests for name in job.inputs):
            _carry_out(job._replace(inputs=[kept_tables.get(name, name) for name in job.inputs]), folder)
            files = [name for name in job.outputs if not name.endswith(".json")]
            digests |= {name: read_record(folder / name)["digest"] for name in files}
    return digests


def _carry_out(job: PlannedJob, folder: Path) -> None:
    inputs = [folder / name for name in job.inputs]
    outputs = [folder / name for name in job.outputs]
    function = pkgutil.resolve_name(FUNCTIONS[job.stage])
    function(Job(job.stage, code_of(job.stage), job_digest(job), job.settings, inputs, outputs))
