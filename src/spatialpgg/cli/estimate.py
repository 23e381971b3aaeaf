"""spatialpgg estimate: what a study will take, before anything starts."""

import argparse

from spatialpgg.cli.flags import add_command
from spatialpgg.inputs.paths import entered
from spatialpgg.package import data

ADVICE = """
The time is typical of a fast core, for a study that finds no run in the store. "At worst" is with every scan at its
most_rounds, and with the events engine on lattices that never calm down. Memory is that of the largest job, so N jobs
at once need up to N times as much."""


def add_commands(commands: argparse._SubParsersAction) -> None:
    parser = add_command(commands, estimate, "", "mine.yaml")
    parser.add_argument(
        "config", type=entered, nargs="?", default="paper", metavar="STUDY", help="a file or a shipped study (paper)"
    )


def estimate(given: argparse.Namespace) -> int:
    """estimate a study's core hours, peak memory and disk"""
    from spatialpgg.study.plan import Plan
    from spatialpgg.study.reading import as_typed, study_of
    from spatialpgg.workflow import estimates

    plan = Plan(study := study_of(as_typed([data.find_study(given.config)])))
    rows: dict[str, list] = {name: [] for name in plan.products}
    targets = dict.fromkeys(product.target for product in study.products)
    rows |= {f"target {target}": [] for target in targets if len(targets) > 1} | {f"all of {study.name}": []}
    for job in (job for job in plan.jobs(plan.targets).values() if job.product):
        costs = estimates.of_job(plan, job), estimates.of_job(plan, job, at_worst=True)
        for row in rows.keys() & {job.product, f"target {plan.products[job.product].target}", f"all of {study.name}"}:
            rows[row].append(costs)
    width = max(map(len, rows))
    print(f"{'':{width}}  {'core hours':>10}  {'at worst':>10}  {'peak memory':>11}  {'disk':>10}")
    for name, each in rows.items():
        usual, most = (estimates.total(list(some)) for some in zip(*each, strict=True))
        hours = f"{_rounded(usual.seconds / 3600):>10}  {_rounded(most.seconds / 3600):>10}"
        print(f"{name:{width}}  {hours}  {_bytes(usual.memory):>11}  {_bytes(usual.disk):>10}")
    print(ADVICE)
    return 0


def _rounded(number: float) -> str:
    """Two digits, with no exponent."""
    return f"{float(f'{number:.2g}'):,.6f}".rstrip("0").rstrip(".")


def _bytes(number: float) -> str:
    return f"{_rounded(number / 1e9)} GB" if number >= 1e9 else f"{_rounded(number / 1e6)} MB"
