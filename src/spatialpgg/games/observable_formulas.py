"""What a user may ask to have measured: an observable, or a formula of observables and parameters.

Either is known by its one spelling, which tables hold. `spatialpgg.analysis.formula_values` works a formula out.
"""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from spatialpgg.errors import Refusal
from spatialpgg.games.formulas.parsing import Node, Vocabulary, parse_with
from spatialpgg.inputs.parsing import named
from spatialpgg.inputs.validation_errors import did_you_mean
from spatialpgg.model.game import Game
from spatialpgg.model.run import sample_times

SITES = "N"
OVER_TIME = ("mean", "var", "fluctuation")  # each makes one number of a series; the last is N * var
WORDS = re.compile(r"[\w\s,]*")  # no formula, but a name, or a list without its brackets
NO_PAYOFFS = "this game has none to measure; rules with an update of their own can keep theirs in a trait"
FEWEST_FOR_VARIANCE = 20  # recorded rounds, where those are not all; fewer would make it over 5% too small


@dataclass(frozen=True)
class ObservableFormula:
    """The leaves of its tree are numbers, "sites", and each "observable" or "parameter" by its place in the game."""

    tree: Node
    observables: tuple[str, ...]  # that it uses

    @property
    def is_over_time(self) -> bool:
        """Whether it holds a mean or a variance over time, and so has no value at a single round."""
        return any(part.kind in OVER_TIME for part in self.tree.parts())

    @property
    def is_linear(self) -> bool:
        """Whether its mean over some rounds follows from the means of its observables."""
        return _is_linear(self.tree)

    def alternates(self, game: Game, options: Mapping[Any, Any]) -> bool:
        """Whether it differs between odd and even rounds."""
        return not set(self.observables).isdisjoint(game.alternating(options))


def spelled_observable(game: Game, typed: Any) -> str:
    """Return the full name of an observable, or the one spelling of a formula. Raises a ValueError."""
    if not isinstance(typed, str):
        raise ValueError("should be an observable, or a formula of them")
    if WORDS.fullmatch(typed) and len(typed.replace(",", " ").split()) < 2:
        return _full_name(game, typed)
    if WORDS.fullmatch(typed) and "," in typed:
        raise ValueError("should be one observable or formula; a list has brackets, as in [one, other]")
    if typed.count("(") > typed.count(")"):
        raise ValueError("has a bracket that is never closed; in a list, put a formula with a comma in quotes")

    tree = parse_with(typed, _vocabulary(game))
    if tree.kind == "observable":
        return list(game.observables)[int(tree.value)]
    if not tree.places("observable"):
        raise ValueError("uses no observable, so there is nothing to measure")
    if tree.text.startswith(("-", "+")):  # a spreadsheet would take it for a formula of its own
        return f"({tree.text})"
    return tree.text


def observable_meant(game: Game, typed: Any) -> Any:
    """Return the spelling by which a table would hold it. What is no observable is returned as it is."""
    try:
        return spelled_observable(game, typed)
    except ValueError:
        return typed


@lru_cache(maxsize=256)
def observable_formula(game: Game, spelling: str) -> ObservableFormula:
    """Return the formula that is spelled so. That of a plain observable is a single leaf."""
    names = list(game.observables)
    if spelling in names:
        tree = Node("observable", value=names.index(spelling))
    else:
        tree = parse_with(spelling, _vocabulary(game), is_new=False)
    return ObservableFormula(tree, tuple(names[place] for place in sorted(tree.places("observable"))))


def needs_payoffs(game: Game, spellings: Sequence[str]) -> bool:
    """Whether runs must record their payoffs for any of these names and formulas."""
    used = {name for spelling in spellings for name in observable_formula(game, spelling).observables}
    return not used.isdisjoint(game.payoffs)


def check_payoffs_are_held(game: Game, spellings: Sequence[str], variables: Collection[Any]) -> None:
    """Refuse runs with these variables if they were simulated without the payoffs that are needed."""
    if needs_payoffs(game, spellings) and set(game.payoffs).isdisjoint(variables):
        raise Refusal("runs: hold no payoffs; simulate them with payoffs=True")


def check_in_time(game: Game, spellings: Sequence[str]) -> None:
    """Refuse a formula that has no value at a single round."""
    for spelling in spellings:
        if observable_formula(game, spelling).is_over_time:
            raise ValueError(f"observable: {spelling} is one number for a whole run, and has no course in time")


def check_window(
    game: Game, options: Mapping[Any, Any], spellings: Sequence[str], average_from: int, rounds: int
) -> None:
    """Refuse a mean from a round that runs of this length do not reach, or one that too few recorded rounds bias."""
    if average_from > rounds:
        raise ValueError(f"average_from: round {average_from} comes after the last round, {rounds}")
    time = sample_times(rounds)
    recorded = time[time >= average_from]
    if len(recorded) == rounds - average_from + 1:
        return
    has_both_teeth = len(set(recorded % 2)) == 2
    too_few = f"average_from: a run records only {len(recorded)} of the rounds from {average_from} to {rounds}"
    for spelling in spellings:
        formula = observable_formula(game, spelling)
        if formula.is_over_time and not formula.is_linear and len(recorded) < FEWEST_FOR_VARIANCE:
            raise ValueError(f"{too_few}, and {spelling} needs {FEWEST_FOR_VARIANCE}; give an earlier round")
        if formula.alternates(game, options) and not has_both_teeth:
            raise ValueError(f"{too_few}, and {spelling} needs an odd and an even one; give an earlier round")


def _full_name(game: Game, typed: str) -> str:
    for names in (game.short_names, game.observables):
        name = named(typed, names)
        if name in names:
            return game.short_names.get(name, name)
    advice = did_you_mean(typed, game.observables)
    raise ValueError(f"should be one of {', '.join(game.observables)}, or a formula of them{advice}")


def _vocabulary(game: Game) -> Vocabulary:
    """A name that the game itself gives wins over one of ours."""
    leaves = {SITES: Node("sites")}
    of_observables = {name: Node("observable", value=place) for place, name in enumerate(game.observables)}
    leaves |= of_observables
    leaves |= {short_name: of_observables[name] for short_name, name in game.short_names.items()}
    leaves |= {name: Node("parameter", value=place) for place, name in enumerate(game.axes)}
    return Vocabulary(leaves, further_functions=OVER_TIME, advice_on_new_name="")


def _is_linear(node: Node) -> bool:
    if not node.arguments or _is_constant(node):
        return True
    match node.kind, node.arguments:
        case "+" | "-" | "negative" | "mean", arguments:
            return all(map(_is_linear, arguments))
        case "*", (a, b):
            return (_is_constant(a) and _is_linear(b)) or (_is_linear(a) and _is_constant(b))
        case "/", (a, b):
            return _is_linear(a) and _is_constant(b)
    return False


def _is_constant(node: Node) -> bool:
    return not node.places("observable")
