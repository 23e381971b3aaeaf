"""A quick estimate of the payoff, for formulas that are linear in the counts, on a lattice.

There the counts can be summed over a player's groups first, and a formula is needed once in place of once a group.
That rounds otherwise than the reference does. So the kernel trusts the estimate only where it is further from the
threshold than both can be in error, and else works the payoffs out in full.
"""

from collections.abc import Sequence

import numpy as np

from spatialpgg.games.formulas.parsing import Node

ROUNDING = 2.0**-24  # of a 32-bit float, as a share of its size
UNDERFLOW = 1e-12  # more than a number that is lost near zero can have grown to


def is_linear(node: Node) -> bool:
    constant = [argument.kind == "constant" for argument in node.arguments]
    fits = {"+": True, "-": True, "negative": True, "*": any(constant), "/": constant[-1:] == [True]}
    return fits.get(node.kind, not node.arguments) and all(map(is_linear, node.arguments))


def shortcut_formulas(strategies: int) -> tuple[Node, ...]:
    """Each strategy has a constant, and a weight for the members with each strategy but the first."""
    formulas = []
    for own in range(strategies):
        tree = Node("constant", (), own * strategies)
        for other in range(1, strategies):
            weight, members = Node("constant", (), own * strategies + other), Node("members", (), other)
            tree = Node("+", (tree, Node("*", (weight, members))))
        formulas.append(tree)
    return tuple(formulas)


def margin_and_weights(formulas: Sequence[Node], constants: np.ndarray, size: int, groups: int) -> np.ndarray:
    """Over (row, point): the most by which a difference of two estimates is off, and then those formulas' terms."""
    count, rows, errors = len(formulas), [], []
    for own, formula in enumerate(formulas):
        (first, *weights, constant), bound = _linear(formula, constants.astype(float), count, size)
        weights = [weight - first for weight in weights]  # the first strategy has the members that are left
        rows += [groups * (constant + first * (size - 1) - (weights[own - 1] if own else 0)), *weights]
        roundings = sum(1 for _ in formula.parts()) + groups + 8 * (count + 2)  # in full, and in the estimate
        errors.append(groups * bound * roundings * ROUNDING)
    return np.array([2 * np.max(errors, axis=0) + UNDERFLOW, *rows], np.float32)


def _linear(node: Node, constants: np.ndarray, count: int, size: int) -> tuple[np.ndarray, np.ndarray]:
    """The weight of each count and then the constant; and the most that the formula is if nothing in it cancels."""
    if not node.arguments:
        weights, place = np.zeros((count + 1, constants.shape[1])), int(node.value)
        if node.kind == "constant":
            weights[-1] = constants[place]
            return weights, np.abs(constants[place])
        weights[place] = 1
        return weights, np.full(constants.shape[1], size - 1.0)
    (a, a_bound), *others = (_linear(argument, constants, count, size) for argument in node.arguments)
    if node.kind == "negative":
        return -a, a_bound
    ((b, b_bound),) = others
    if node.kind == "*":
        return a[-1] * b if node.arguments[0].kind == "constant" else a * b[-1], a_bound * b_bound
    if node.kind == "/":
        return a / b[-1], a_bound / b_bound
    return a + b if node.kind == "+" else a - b, a_bound + b_bound
