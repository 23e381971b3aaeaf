"""spatialpgg estimate: what a study will take, before anything starts."""

import argparse
from typing import TYPE_CHECKING

from spatialpgg.cli.flags import Commands, add_command
from spatialpgg.inputs.paths import entered
from spatialpgg.package import shipped_files

if TYPE_CHECKING:
    from spatialpgg.study.plan import Plan

SECONDS_PER_HOUR = 3600
ADVICE = """
The time is typical of a fast core, for a study that finds no run in the store. "At worst" is with every scan at its
most_rounds, and with the events engine on lattices that never calm down. Memory is that of the largest job, so N jobs
at once need up to N times as much."""
ON_GPU = """
The study asks for a GPU, but all of this is for CPU cores: a card's speed is not known."""


def add_to(commands: Commands) -> None:
    parser = add_command(
        commands, estimate, summary="estimate a study's core hours, peak memory and disk", examples=["", "mine.yaml"]
    )
    parser.add_argument(
        "config", type=entered, nargs="?", default="paper", metavar="STUDY", help="a file or a shipped study (paper)"
    )


def estimate(given: argparse.Namespace) -> int:
    from spatialpgg.runs.devices import GPU
    from spatialpgg.study.plan import Plan
    from spatialpgg.study.reading import as_typed, study_of
    from spatialpgg.workflow import estimates
    from spatialpgg.workflow.gpu_plan import GpuPlan

    study = study_of(as_typed([shipped_files.find_study(given.config)]))
    plan = Plan(study)
    jobs = [job for job in plan.jobs(plan.targets).values() if job.product]
    usual = [(job.product, estimates.of_job(plan, job)) for job in jobs]
    at_worst = [(job.product, estimates.of_job(plan, job, at_worst=True)) for job in jobs]

    rows = _products_of_each_row(plan)
    width = max(len(label) for label in rows)
    print(_table_line("".ljust(width), "core hours", "at worst", "peak memory", "disk"))
    for label, products in rows.items():
        cost = estimates.total([cost for product, cost in usual if product in products])
        worst = estimates.total([cost for product, cost in at_worst if product in products])
        hours = _two_digits(cost.seconds / SECONDS_PER_HOUR)
        most_hours = _two_digits(worst.seconds / SECONDS_PER_HOUR)
        print(_table_line(label.ljust(width), hours, most_hours, _with_unit(cost.memory), _with_unit(cost.disk)))
    print(ADVICE)
    if study.device == GPU:
        print(ON_GPU)
        print(GpuPlan(plan).note_on_cpu(jobs) or "The GPU can play all of its runs.")
    return 0


def _products_of_each_row(plan: "Plan") -> dict[str, list[str]]:
    """Return a row for each product, for each target if there are several, and for the whole study."""
    rows = {name: [name] for name in plan.products}
    targets: dict[str, list[str]] = {}
    for name, product in plan.products.items():
        targets.setdefault(f"target {product.target}", []).append(name)
    if len(targets) > 1:
        rows |= targets
    rows[f"all of {plan.study.name}"] = list(plan.products)
    return rows


def _table_line(label: str, hours: str, most_hours: str, memory: str, disk: str) -> str:
    return f"{label}  {hours:>10}  {most_hours:>10}  {memory:>11}  {disk:>10}"


def _two_digits(number: float) -> str:
    """Round to two significant digits, and write no exponent."""
    rounded = float(f"{number:.2g}")
    return f"{rounded:,.6f}".rstrip("0").rstrip(".")


def _with_unit(byte_count: float) -> str:
    if byte_count >= 1e9:
        return f"{_two_digits(byte_count / 1e9)} GB"
    return f"{_two_digits(byte_count / 1e6)} MB"
