"""What several commands have in common: the layout of their help, and some flags."""

import argparse
import textwrap
from collections.abc import Callable, Sequence

from spatialpgg import Refusal
from spatialpgg.games.registry import DEFAULT_GAME
from spatialpgg.inputs.parsing import plain_letters

AXES = DEFAULT_GAME.axes
AXES_AND_SEED = (*AXES, "seed")
WITH_OWN_FLAG = (*AXES_AND_SEED, "mutation")  # any other parameter is given by --set

Commands = argparse._SubParsersAction
Command = Callable[[argparse.Namespace], int]  # returns the exit status


def add_command(
    commands: Commands, command: Command, summary: str, examples: Sequence[str], notes: str = ""
) -> argparse.ArgumentParser:
    """Add a command that is named as its function, and return its parser. Each example is what follows that name."""
    name = command.__name__
    example_lines = "\n".join(f"  spatialpgg {name} {example}".rstrip() for example in examples)
    parser = commands.add_parser(
        name,
        help=summary,
        description=summary,
        epilog=f"{textwrap.dedent(notes)}\n\nexamples:\n{example_lines}".strip(),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.set_defaults(command=command)
    return parser


def add_run_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--cores", default="1", metavar="N", help="most cores to use, or all; changes no bit (1)")
    parser.add_argument(
        "--progress",
        action=argparse.BooleanOptionalAction,
        help="show progress on stderr at once, or never (by default after a few seconds)",
    )


def add_choice_of_runs(parser: argparse.ArgumentParser, names: Sequence[str] = AXES_AND_SEED) -> None:
    """Add the flags that `chosen_runs` reads."""
    for name in names:
        parser.add_argument(f"--{name}", type=_type_of(name), help=f"only the runs at this {name}")
    add_set(parser, "only the runs at this value of a game's parameter")


def chosen_runs(given: argparse.Namespace) -> dict[str, float]:
    """Return the values by which the user picks some runs of a file."""
    chosen = {}
    for name in AXES_AND_SEED:
        value = getattr(given, name, None)
        if value is not None:
            chosen[name] = value
    for name, words in set_values(given).items():
        try:
            (word,) = words
            chosen[name] = _type_of(name)(word)
        except ValueError:
            raise Refusal(f"--set {name}: should be one number (got {' '.join(words)})") from None
    return chosen


def add_set(parser: argparse.ArgumentParser, meaning: str) -> None:
    """Add the flag that `set_values` reads."""
    parser.add_argument("--set", action="append", nargs="+", default=[], metavar="NAME=VALUE", help=meaning)


def set_values(given: argparse.Namespace) -> dict[str, list[str]]:
    """Return the words that follow each NAME= of --set. A name may come only once, and not with its own flag too."""
    found: dict[str, list[str]] = {}
    for words in given.set:
        name = None
        for word in words:
            if _begins_with_a_name(word):
                typed_name, _, value = word.partition("=")
                name = plain_letters(typed_name.strip())
                has_own_flag = name in WITH_OWN_FLAG and getattr(given, name, None)
                if name in found or has_own_flag:
                    raise Refusal(f"--set {name}: is given twice; keep one")
                found[name] = [value] if value else []
            elif name is None:
                raise Refusal(f"--set: should be NAME=VALUE, as in --set cost=0.1 (got {word})")
            else:
                found[name].append(word)
    return found


def _begins_with_a_name(word: str) -> bool:
    """`cost=0.1` does, and the sweep `0:1:step=0.1` does not."""
    before, equals_sign, _ = word.partition("=")
    return bool(equals_sign) and ":" not in before


def _type_of(name: str) -> type[int] | type[float]:
    return int if name == "seed" else float
