"""spatialpgg estimate: what a study will take, before anything starts."""

import argparse

from spatialpgg import shipped
from spatialpgg.cli.flags import add_command

ADVICE = """
The time is typical of a fast core, for a study that finds no run in the store. "At worst" is with every scan at its
most_rounds. Memory is that of the largest job, so N jobs at once need up to N times as much."""


def add_commands(commands: argparse._SubParsersAction) -> None:
    parser = add_command(commands, estimate, "", "mine.yaml")
    parser.add_argument("config", nargs="?", default="paper", metavar="STUDY", help="a file or a shipped study (paper)")


def estimate(given: argparse.Namespace) -> int:
    """estimate a study's core hours, peak memory and disk"""
    from spatialpgg import cost
    from spatialpgg.study_files import read_study

    study = read_study([shipped.find_study(given.config)], default=shipped.DEFAULT_STUDY)
    typical, worst = cost.by_product(study), cost.by_product(study, at_worst=True)
    sums: dict[str, list[str]] = {}
    for product in study.products:
        sums.setdefault(f"target {product.target}", []).append(product.name)
    sums = (sums if len(sums) > 1 else {}) | {f"all of {study.name}": list(typical)}
    rows = [(name, typical[name], worst[name]) for name in typical]
    for title, names in sums.items():
        rows.append((title, cost.total([typical[name] for name in names]), cost.total([worst[name] for name in names])))
    width = max(len(name) for name, *_ in rows)
    print(f"{'':{width}}  {'core hours':>10}  {'at worst':>10}  {'peak memory':>11}  {'disk':>10}")
    for name, usual, most in rows:
        hours = f"{_rounded(usual.seconds / 3600):>10}  {_rounded(most.seconds / 3600):>10}"
        print(f"{name:{width}}  {hours}  {_bytes(usual.memory):>11}  {_bytes(usual.disk):>10}")
    print(ADVICE)
    return 0


def _rounded(number: float) -> str:
    """Two digits, with no exponent."""
    return f"{float(f'{number:.2g}'):,.6f}".rstrip("0").rstrip(".")


def _bytes(number: float) -> str:
    return f"{_rounded(number / 1e9)} GB" if number >= 1e9 else f"{_rounded(number / 1e6)} MB"
