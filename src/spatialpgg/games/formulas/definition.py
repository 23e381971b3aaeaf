"""A game that is given by formulas. The package offers this class as `spatialpgg.Game`."""

import json
from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from typing import Any, Self

import numpy as np

from spatialpgg.errors import Refusal
from spatialpgg.games.formulas import parsing as formulas
from spatialpgg.games.formulas.arithmetic import whole_power
from spatialpgg.games.formulas.payoffs import Payoffs
from spatialpgg.games.own.names import (
    as_mapping,
    check_new_parameters,
    check_new_strategies,
    checked_parameters,
    checked_strategies,
)
from spatialpgg.inputs.parsing import word
from spatialpgg.inputs.validation_errors import likely

KEYS = ("parameters", "groups", "payoff")
GROUPS = ("all", "own")
RULES = ("fermi", "proportional", "death_birth", "best")
MOST_POWERS = 16  # of counts, with exp, in one game; each takes long to compile


class FormulaDefinition:
    """A game of 2 to 8 strategies, for `simulate(game=...)`.

    Args:
        payoff: For each strategy, in order, the formula of what it earns from one group. There a strategy's name is
            the number of other members that play it, and G is the size of the group.
        parameters: The other names in the formulas, with their defaults.
        groups: "all" for every group that a player is in, or "own" for the one around it.

    Raises:
        Refusal: The message names the strategy and the place in its formula.
    """

    def __init__(
        self,
        /,
        payoff: Mapping[str, str | float] | None = None,
        parameters: Mapping[str, float] | None = None,
        groups: str = "all",
        **unknown: Any,
    ) -> None:
        for key in unknown:
            meant = likely(key, KEYS, {"payoff": ("strategies", "formulas"), "parameters": ("params",)})
            advice = f"did you mean {meant}?" if meant else f"a game has the keys {', '.join(KEYS)}"
            raise Refusal(f"{key[:60]}: unknown key; {advice}")
        payoff = as_mapping(payoff)
        if not isinstance(payoff, Mapping):
            raise Refusal("payoff: should give a formula for each strategy, as in {D: b * C, C: C}")
        if not isinstance(groups, str) or word(groups) not in GROUPS:
            raise Refusal(f"groups: should be all or own (got {groups!s:.60})")
        self._read(payoff, {} if parameters is None else parameters, word(groups), is_new=True)
        parts = {part for tree in self.payoffs.formulas for part in tree.parts()}
        if sum(part.kind in ("exp", "**") and not whole_power(part) for part in parts) > MOST_POWERS:
            raise Refusal(f"payoff: a game has at most {MOST_POWERS} different uses of exp and ** on counts")

    @classmethod
    def stored(cls, payoff: Mapping[str, str], parameters: Mapping[str, float], groups: str) -> Self:
        """Rebuild the game that a record holds, without today's forbidden names and limits."""
        if groups not in GROUPS:
            raise Refusal(f"groups: cannot be {groups!s:.60}")
        game = cls.__new__(cls)
        game._read(payoff, parameters, groups, is_new=False)
        return game

    def _read(self, payoff: Mapping[str, Any], parameters: Any, groups: str, is_new: bool) -> None:
        self.groups = groups
        self.strategies = _strategies(payoff, is_new)
        try:
            self.parameters = checked_parameters(parameters, self.strategies)
            if is_new:
                check_new_parameters(self.parameters)
        except ValueError as error:
            raise Refusal(str(error)) from None
        typed = dict(zip(self.strategies, payoff.values(), strict=True))
        self._trees = {name: self._tree(name, formula, is_new) for name, formula in typed.items()}
        self.payoff = {name: tree.text for name, tree in self._trees.items()}

    @cached_property
    def payoffs(self) -> Payoffs:
        return Payoffs.of(list(self._trees.values()))

    @property
    def used_parameters(self) -> set[str]:
        """Those that stand in a formula."""
        names = list(self.parameters)
        return {names[place] for tree in self._trees.values() for place in tree.places("parameter")}

    @property
    def text(self) -> str:
        """The one spelling of the game, as JSON. Records hold it, and digests cover it."""
        return json.dumps({key: getattr(self, key) for key in KEYS}, ensure_ascii=False)

    def check_finite(self, points: Sequence[Sequence[float]], sizes: Collection[int]) -> None:
        """In groups of these sizes. Each point begins with the game's parameters."""
        values = np.unique(np.array(points, float)[:, : len(self.parameters)], axis=0)
        if fault := self.payoffs.first_fault(values, sizes):
            strategy, part, point, others = fault
            where = dict(zip(self.strategies, others, strict=True)) | {formulas.GROUP_SIZE: others.sum() + 1}
            where |= dict(zip(self.parameters, values[point], strict=True))
            raise Refusal(
                f"game: payoff.{self.strategies[strategy]}: {part.text} is not finite at "
                f"{', '.join(f'{name} = {value:g}' for name, value in where.items())}; "
                "if it divides by zero, guard it as in `a / b if b else 0`"
            )

    def _tree(self, strategy: str, typed: Any, is_new: bool) -> formulas.Node:
        try:
            if isinstance(typed, bool) or not isinstance(typed, str | int | float | np.number) or typed == "":
                raise ValueError("should be a formula, such as r * C / G")
            return formulas.parse_formula(str(typed), self.strategies, list(self.parameters), is_new)
        except ValueError as error:
            raise Refusal(f"payoff.{strategy}: {error}") from None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, FormulaDefinition) and self.text == other.text

    def __hash__(self) -> int:
        return hash(self.text)

    def __repr__(self) -> str:
        return f"Game({', '.join(f'{key}={getattr(self, key)!r}' for key in KEYS)})"


def _strategies(payoff: Mapping[str, Any], is_new: bool) -> tuple[str, ...]:
    for before, key in zip(payoff, list(payoff)[1:], strict=False):
        if payoff[key] is None and not str(key).isidentifier():
            raise Refusal(f"payoff.{before}: between {{ and }} a comma ends the formula; put the formula in quotes")
    try:
        strategies = checked_strategies(payoff)
        if is_new:
            check_new_strategies(strategies)
    except ValueError as error:
        raise Refusal(f"payoff: {error}") from None
    return strategies
