"""A game that is given by formulas. The package offers this class as `spatialpgg.Game`."""

import json
from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any, Self

import numpy as np

from spatialpgg.errors import Refusal
from spatialpgg.games.formulas.arithmetic import whole_power
from spatialpgg.games.formulas.imitation import Imitation
from spatialpgg.games.formulas.parsing import GROUP_SIZE, Node, parse_formula
from spatialpgg.games.formulas.payoffs import NonFinitePayoff, Payoffs
from spatialpgg.games.own.names import (
    as_mapping,
    check_new_parameters,
    check_new_strategies,
    checked_parameters,
    checked_strategies,
)
from spatialpgg.games.own.updating import IMITATION, RULES
from spatialpgg.inputs.parsing import word
from spatialpgg.inputs.validation_errors import likely

KEYS = ("parameters", "groups", "payoff", "imitation")
OTHER_NAMES = {"payoff": ("strategies", "formulas"), "parameters": ("params",)}  # that a user might type for a key
OF_A_RUN = ("rule", "update")
GROUPS = ("all", "own")
MOST_POWERS = 16  # of counts, with exp, in one game; each takes long to compile


class FormulaDefinition:
    """A game of 2 to 8 strategies, for `simulate(game=...)`.

    Args:
        payoff: For each strategy, in order, the formula of what it earns from one group. There a strategy's name is
            the number of other members that play it, and G is the size of the group.
        parameters: The other names in the formulas, with their defaults.
        groups: "all" for every group that a player is in, or "own" for the one around it.
        imitation: The chance that a learner copies a neighbour, its model. It is a formula in P_learner, P_model,
            their numbers of neighbours k_learner and k_model, noise and the parameters. Such a game has no `rule`.

    Raises:
        Refusal: The message names the strategy and the place in its formula.
    """

    def __init__(
        self,
        /,
        payoff: Mapping[str, str | float] | None = None,
        parameters: Mapping[str, float] | None = None,
        groups: str = "all",
        imitation: str | float | None = None,
        **unknown: Any,
    ) -> None:
        if unknown:
            raise _unknown_key(next(iter(unknown)))
        payoff = as_mapping(payoff)
        if not isinstance(payoff, Mapping):
            raise Refusal("payoff: should give a formula for each strategy, as in {D: b * C, C: C}")
        if not isinstance(groups, str) or word(groups) not in GROUPS:
            raise Refusal(f"groups: should be all or own (got {groups!s:.60})")
        if parameters is None:
            parameters = {}
        self._read(payoff, parameters, word(groups), imitation, is_new=True)
        self._check_powers()

    @classmethod
    def stored(
        cls, payoff: Mapping[str, str], parameters: Mapping[str, float], groups: str, imitation: str | None = None
    ) -> Self:
        """Rebuild the game that a record holds, without today's forbidden names and limits."""
        if groups not in GROUPS:
            raise Refusal(f"groups: cannot be {groups!s:.60}")
        definition = cls.__new__(cls)
        definition._read(payoff, parameters, groups, imitation, is_new=False)
        return definition

    @cached_property
    def payoffs(self) -> Payoffs:
        return Payoffs.of(list(self._trees.values()))

    @property
    def rules(self) -> tuple[str, ...]:
        """Those by which it can be played. The first is the default."""
        return (IMITATION,) if self.chance else RULES

    @property
    def used_parameters(self) -> set[str]:
        """The parameters that stand in a formula."""
        places: set[int] = set()
        for tree in self._trees.values():
            places |= tree.places("parameter")
        if self.chance:
            places |= self.chance.tree.places("parameter")
        return {name for place, name in enumerate(self.parameters) if place in places}

    @property
    def text(self) -> str:
        """The one spelling of the game, as JSON. Records hold it, and digests cover it."""
        return json.dumps(self._keys(), ensure_ascii=False)

    def check_finite(self, points: Sequence[Sequence[float]], sizes: Collection[int]) -> None:
        """Refuse a payoff that is not finite in a group of these sizes. A point begins with the game's parameters."""
        own_values = np.array(points, float)[:, : len(self.parameters)]
        distinct = np.unique(own_values, axis=0)
        found = self.payoffs.first_non_finite(distinct, sizes)
        if found:
            raise self._not_finite(found, distinct[found.point])

    def _keys(self) -> dict[str, Any]:
        """Return the keys that it has. A game without `imitation` is spelled without that word."""
        return {key: getattr(self, key) for key in KEYS if getattr(self, key) is not None}

    def _read(self, payoff: Mapping[str, Any], parameters: Any, groups: str, imitation: Any, is_new: bool) -> None:
        self.groups = groups
        self.strategies = _read_strategies(payoff, is_new)
        self.parameters = _read_parameters(parameters, self.strategies, is_new)
        self._trees: dict[str, Node] = {}
        for strategy, typed in zip(self.strategies, payoff.values(), strict=True):
            self._trees[strategy] = self._read_formula(strategy, typed, is_new)
        self.payoff = {strategy: tree.text for strategy, tree in self._trees.items()}
        self.chance = None if imitation is None else _read_imitation(imitation, list(self.parameters), is_new)
        self.imitation = self.chance.tree.text if self.chance else None

    def _read_formula(self, strategy: str, typed: Any, is_new: bool) -> Node:
        if not _may_be_formula(typed):
            raise Refusal(f"payoff.{strategy}: should be a formula, such as r * C / G")
        try:
            return parse_formula(str(typed), self.strategies, list(self.parameters), is_new)
        except ValueError as error:
            raise Refusal(f"payoff.{strategy}: {error}") from None

    def _check_powers(self) -> None:
        formulas = list(self.payoffs.formulas)
        if self.chance:
            formulas += self.chance.formula(is_precise=False).formulas
        powers = set()
        for formula in formulas:
            for part in formula.parts():
                if part.kind in ("exp", "**") and not whole_power(part):
                    powers.add(part)
        if len(powers) > MOST_POWERS:
            raise Refusal(f"payoff: a game has at most {MOST_POWERS} different uses of exp and ** on counts")

    def _not_finite(self, found: NonFinitePayoff, point: np.ndarray) -> Refusal:
        values = dict(zip(self.strategies, found.others, strict=True))
        values[GROUP_SIZE] = found.others.sum() + 1
        values.update(zip(self.parameters, point, strict=True))
        where = ", ".join(f"{name} = {value:g}" for name, value in values.items())
        return Refusal(
            f"game: payoff.{self.strategies[found.strategy]}: {found.part.text} is not finite at {where}; "
            "if it divides by zero, guard it as in `a / b if b else 0`"
        )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, FormulaDefinition) and self.text == other.text

    def __hash__(self) -> int:
        return hash(self.text)

    def __repr__(self) -> str:
        arguments = ", ".join(f"{key}={value!r}" for key, value in self._keys().items())
        return f"Game({arguments})"


def _unknown_key(key: str) -> Refusal:
    if key in OF_A_RUN:
        return Refusal(f"{key}: is no key of a game; give it beside the game, in the study or to simulate")
    meant = likely(key, KEYS, OTHER_NAMES)
    advice = f"did you mean {meant}?" if meant else f"a game has the keys {', '.join(KEYS)}"
    return Refusal(f"{key[:60]}: unknown key; {advice}")


def _may_be_formula(typed: Any) -> bool:
    is_text_or_number = isinstance(typed, str | int | float | np.number) and not isinstance(typed, bool)
    return is_text_or_number and typed != ""


def _read_imitation(typed: Any, parameters: Sequence[str], is_new: bool) -> Imitation:
    if not _may_be_formula(typed):
        raise Refusal("imitation: should be a formula, such as 1 / (1 + exp((P_learner - P_model) / noise))")
    try:
        return Imitation.parse(str(typed), parameters, is_new)
    except ValueError as error:
        raise Refusal(f"imitation: {error}") from None


def _read_strategies(payoff: Mapping[str, Any], is_new: bool) -> tuple[str, ...]:
    _check_commas(payoff)
    try:
        strategies = checked_strategies(payoff)
        if is_new:
            check_new_strategies(strategies)
    except ValueError as error:
        raise Refusal(f"payoff: {error}") from None
    return strategies


def _check_commas(payoff: Mapping[str, Any]) -> None:
    """In {C: min(a, b)}, YAML takes what follows the comma for a further key, which has no value."""
    for before, key in pairwise(payoff):
        if payoff[key] is None and not str(key).isidentifier():
            raise Refusal(f"payoff.{before}: between {{ and }} a comma ends the formula; put the formula in quotes")


def _read_parameters(typed: Any, strategies: Collection[str], is_new: bool) -> dict[str, float]:
    try:
        parameters = checked_parameters(typed, strategies)
        if is_new:
            check_new_parameters(parameters, list(strategies), traits={}, of_rules={})
    except ValueError as error:
        raise Refusal(str(error)) from None
    return parameters
