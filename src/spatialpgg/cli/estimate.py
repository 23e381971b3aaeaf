"""spatialpgg estimate: what a study will take, before anything starts."""

import argparse
from pathlib import Path
from typing import Any

from spatialpgg import Refusal

DEFAULT = Path("config/config.yaml")
ADVICE = """
The time is typical of a fast core, for a study that finds no run in the store. "At worst" is with every scan at its
most_rounds. Memory is that of the largest job, so N jobs at once need up to N times as much."""


def add_commands(commands: argparse._SubParsersAction) -> None:
    summary = "estimate a study's core hours, peak memory and disk"
    parser = commands.add_parser("estimate", help=summary, description=summary)
    parser.set_defaults(command=estimate)
    parser.add_argument("config", type=Path, nargs="?", default=DEFAULT, metavar="CONFIG", help="%(default)s")


def estimate(given: argparse.Namespace) -> int:
    from spatialpgg import cost
    from spatialpgg.study import checked_study

    study = checked_study((_read(DEFAULT) if DEFAULT.exists() else {}) | _read(given.config))  # as the Snakefile does
    typical, worst = cost.by_product(study), cost.by_product(study, at_worst=True)
    rows = [(name, typical[name], worst[name]) for name in typical]
    rows.append((f"all of {study.name}", cost.total([*typical.values()]), cost.total([*worst.values()])))
    width = max(len(name) for name, *_ in rows)
    print(f"{'':{width}}  {'core hours':>10}  {'at worst':>10}  {'peak memory':>11}  {'disk':>10}")
    for name, usual, most in rows:
        hours = f"{_rounded(usual.seconds / 3600):>10}  {_rounded(most.seconds / 3600):>10}"
        print(f"{name:{width}}  {hours}  {_bytes(usual.memory):>11}  {_bytes(usual.disk):>10}")
    print(ADVICE)
    return 0


def _read(path: Path) -> dict[str, Any]:
    import yaml

    try:
        config = yaml.safe_load(path.read_bytes())
    except yaml.YAMLError as error:
        raise Refusal(f"{path} is not YAML: {error}") from None
    if not isinstance(config, dict):
        raise Refusal(f"{path} should hold the keys of a study, as config/README.md describes them")
    return config


def _rounded(number: float) -> str:
    """Two digits, with no exponent."""
    return f"{float(f'{number:.2g}'):,.6f}".rstrip("0").rstrip(".")


def _bytes(number: float) -> str:
    return f"{_rounded(number / 1e9)} GB" if number >= 1e9 else f"{_rounded(number / 1e6)} MB"
