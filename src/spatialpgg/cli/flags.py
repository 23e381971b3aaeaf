"""What several commands have in common: the layout of their help, and some flags."""

import argparse
import textwrap
from collections.abc import Callable
from typing import Any

from spatialpgg import Refusal
from spatialpgg.games.registry import DEFAULT_GAME
from spatialpgg.inputs.parsing import plain_letters

AXES = DEFAULT_GAME.axes
FLAGS = (*AXES, "mutation", "seed")  # the values that have a flag of their own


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
    add_set(parser, "only the runs at this value of a game's parameter")


def add_set(parser: argparse._ActionsContainer, meaning: str) -> None:
    parser.add_argument("--set", action="append", nargs="+", default=[], metavar="NAME=VALUE", help=meaning)


def set_values(given: argparse.Namespace) -> dict[str, list[str]]:
    """What follows each NAME= of --set. A name may have only one, and not its own flag too."""
    found: dict[str, list[str]] = {}
    for words in given.set:
        values = None
        for word in words:
            name, is_new, value = word.partition("=")
            if is_new and ":" not in name:
                name = plain_letters(name.strip())
                if name in found or (name in FLAGS and getattr(given, name, None)):
                    raise Refusal(f"--set {name}: is given twice; keep one")
                values = found[name] = [value] if value else []
            elif values is None:
                raise Refusal(f"--set: should be NAME=VALUE, as in --set cost=0.1 (got {word})")
            else:
                values.append(word)
    return found


def chosen_runs(given: argparse.Namespace) -> dict[str, Any]:
    chosen = {name: value for name in (*AXES, "seed") if (value := getattr(given, name, None)) is not None}
    for name, words in set_values(given).items():
        try:
            (chosen[name],) = map(int if name == "seed" else float, words)
        except ValueError:
            raise Refusal(f"--set {name}: should be one number (got {' '.join(words)})") from None
    return chosen
