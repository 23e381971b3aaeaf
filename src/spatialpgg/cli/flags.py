"""What several commands have in common: the layout of their help, and some flags."""

import argparse
import textwrap
from collections.abc import Callable
from typing import Any

from spatialpgg.games import DEFAULT_GAME

AXES = DEFAULT_GAME.axes


def add_command(
    commands: argparse._SubParsersAction, command: Callable[[argparse.Namespace], int], *examples: str, notes: str = ""
) -> argparse.ArgumentParser:
    """The function gives the command its name, and its docstring the summary."""
    lines = "\n".join(f"  spatialpgg {command.__name__} {example}".rstrip() for example in examples)
    parser = commands.add_parser(
        command.__name__,
        help=command.__doc__,
        description=command.__doc__,
        epilog=f"{textwrap.dedent(notes)}\n\nexamples:\n{lines}".strip(),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.set_defaults(command=command)
    return parser


def add_run_options(parser: argparse._ActionsContainer) -> None:
    parser.add_argument("--cores", default="1", metavar="N", help="most cores to use, or all; changes no bit (1)")
    when = "show progress on stderr at once, or never (by default after a few seconds)"
    parser.add_argument("--progress", action=argparse.BooleanOptionalAction, help=when)


def add_choice_of_runs(parser: argparse._ActionsContainer, names: tuple[str, ...] = (*AXES, "seed")) -> None:
    for name in names:
        parser.add_argument(f"--{name}", type=int if name == "seed" else float, help=f"only the runs at this {name}")


def chosen_runs(given: argparse.Namespace) -> dict[str, Any]:
    return {name: value for name in (*AXES, "seed") if (value := getattr(given, name, None)) is not None}
