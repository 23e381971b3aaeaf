"""A quick estimate of the payoff, for formulas that are linear in the counts, on a lattice.

There the counts can be summed over a player's groups first, and a formula is needed once in place of once a group.
That rounds otherwise than the reference does. So the kernel trusts the estimate only where it is further from the
threshold than both can be in error, and else works the payoffs out in full.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from spatialpgg.games.formulas.parsing import Node

ROUNDING = 2.0**-24  # of a 32-bit float, as a share of its size
UNDERFLOW = 1e-12  # more than a number that is lost near zero can have grown to


class LinearForm(NamedTuple):
    coefficients: np.ndarray  # over (row, point): the weight of each strategy's count, and last the constant
    bound: np.ndarray  # over (point): the most that the formula is if nothing in it cancels

    @property
    def constant(self) -> np.ndarray:
        return self.coefficients[-1]


def is_linear(node: Node) -> bool:
    match node.kind:
        case "+" | "-" | "negative":
            keeps_linear = True
        case "*":
            keeps_linear = any(factor.kind == "constant" for factor in node.arguments)
        case "/":
            keeps_linear = node.arguments[1].kind == "constant"
        case _:
            return not node.arguments
    return keeps_linear and all(map(is_linear, node.arguments))


def shortcut_formulas(strategies: int) -> tuple[Node, ...]:
    """Return each strategy's estimate: a constant, plus a weight for the members with each strategy but the first."""
    formulas = []
    for own in range(strategies):
        first_row = own * strategies
        formula = Node("constant", value=first_row)
        for other in range(1, strategies):
            weight = Node("constant", value=first_row + other)
            members = Node("members", value=other)
            formula = Node("+", (formula, Node("*", (weight, members))))
        formulas.append(formula)
    return tuple(formulas)


def margin_and_weights(formulas: Sequence[Node], constants: np.ndarray, size: int, groups: int) -> np.ndarray:
    """Return over (row, point) the most by which a difference of two estimates is off, and then the estimates' terms.

    A player is in so many `groups`, each of this `size`.
    """
    strategies = len(formulas)
    rows = []
    errors = []
    for own, formula in enumerate(formulas):
        form = linear_form(formula, constants.astype(float), strategies, size)
        rows += _terms_of_estimate(form, own, size, groups)

        roundings_in_full = len(list(formula.parts())) + groups
        roundings_in_estimate = 8 * (strategies + 2)
        errors.append(groups * form.bound * (roundings_in_full + roundings_in_estimate) * ROUNDING)
    margin = 2 * np.max(errors, axis=0) + UNDERFLOW
    return np.array([margin, *rows], np.float32)


def _terms_of_estimate(form: LinearForm, own: int, size: int, groups: int) -> list[np.ndarray]:
    """Return the constant and the weights, for counts that leave out the first strategy but take in the player."""
    weight_of_first = form.coefficients[0]  # that strategy has the members that are left
    weights = form.coefficients[1:-1] - weight_of_first
    constant = form.constant + weight_of_first * (size - 1)
    if own > 0:
        constant = constant - weights[own - 1]  # a formula counts only the other members
    return [groups * constant, *weights]


def linear_form(node: Node, constants: np.ndarray, strategies: int, size: int) -> LinearForm:
    if not node.arguments:
        return _form_of_leaf(node, constants, strategies, size)
    forms = [linear_form(argument, constants, strategies, size) for argument in node.arguments]
    if node.kind == "negative":
        return LinearForm(-forms[0].coefficients, forms[0].bound)
    a, b = forms
    match node.kind:
        case "*" if node.arguments[0].kind == "constant":
            return LinearForm(a.constant * b.coefficients, a.bound * b.bound)
        case "*":
            return LinearForm(a.coefficients * b.constant, a.bound * b.bound)
        case "/":
            return LinearForm(a.coefficients / b.constant, a.bound / b.bound)
        case "+":
            return LinearForm(a.coefficients + b.coefficients, a.bound + b.bound)
    return LinearForm(a.coefficients - b.coefficients, a.bound + b.bound)


def _form_of_leaf(node: Node, constants: np.ndarray, strategies: int, size: int) -> LinearForm:
    points = constants.shape[1]
    place = int(node.value)
    coefficients = np.zeros((strategies + 1, points))
    if node.kind == "constant":
        coefficients[-1] = constants[place]
        return LinearForm(coefficients, np.abs(constants[place]))
    coefficients[place] = 1
    return LinearForm(coefficients, np.full(points, size - 1.0))
