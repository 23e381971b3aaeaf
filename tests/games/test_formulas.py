"""Formulas mean what they mean in Python, and bad games are refused with the strategy and the place."""

import math

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from random_games import formulas

import spatialpgg
from spatialpgg import Game, Refusal
from spatialpgg.games.formulas.arithmetic import NUMPY, _exp, _power
from spatialpgg.games.reading import read_game
from spatialpgg.package.shipped_files import shipped_games


def earned(game, others, strategy=0):
    constants = game.payoffs.constants(np.array([[*game.parameters.values(), 0.5, 0]]), sum(others) + 1)
    return game.payoffs.earned(strategy, np.array(others), constants).item()


@given(formulas(["D", "C"], ["a"], exact=True), st.integers(0, 4), st.integers(0, 4))
def test_a_formula_has_python_s_value(text, d, c):
    scope = {"D": d, "C": c, "a": 0.5, "G": d + c + 1}
    game = Game({"D": text, "C": 0}, {"a": 0.5})
    assume(abs(expected := float(eval(text, {}, scope))) < 1000)
    assert earned(game, (d, c)) == pytest.approx(expected, abs=1e-3)
    assert Game(game.payoff, {"a": 0.5}) == game


def test_exp_and_powers_are_right_to_32_bits():
    x = np.linspace(-80, 80, 2001)
    assert np.allclose(_exp(x, NUMPY), np.exp(x), rtol=1e-11, atol=0)
    for base in (0.0, 0.3, 1.0, 2.0, 1e6, -2.0):
        for exponent in (0.0, 1.0, 3.0, 4.0, 0.5, -1.0):
            with np.errstate(all="ignore"):
                ours, theirs = _power(np.array(base), np.array(exponent), NUMPY), np.power(base, exponent)
            assert np.isclose(ours, theirs, rtol=1e-10, atol=0, equal_nan=True), (base, exponent)
    assert earned(Game({"D": "2 ** C >= 8", "C": 0}), (0, 3)) == 1
    assert earned(Game({"D": "exp(-C / 2)", "C": 0}), (0, 3)) == np.float32(math.exp(-1.5))


def test_spacing_and_the_order_of_parameters_change_no_digest():
    one = Game({"D": "b*C-c", "C": "1.0*(C)"}, {"b": 1.5, "c": 0})
    other = Game({" D": " b * C\n − c ", "C": "1 * C"}, {"c": "0.0", "b": "1.50"}, "All")
    digests = {spatialpgg.simulate(game=each, size=4, rounds=1, engine="reference").digest for each in (one, other)}
    assert len(digests) == 1
    assert one != Game({"C": "1 * C", "D": "b * C - c"}, {"b": 1.5, "c": 0})


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("r * benfit", "benfit at character 5 .* did you mean benefit"),
        ("r * c", "did you mean C"),
        ("r * (C", "bad syntax at character 5"),
        ("2C", "write \\* for a product"),
        ("r (C + 1)", "write \\* for a product"),
        ("C ^ 2", "character 3 .* write a power as \\*\\*"),
        ("log(C)", "log\\(C\\) at character 1 .* the functions are"),
        ("C.real", "C.real at character 1 .* not allowed"),
        ("__import__(r).system(r)", "not allowed"),
        ("(lambda: 1)()", "not allowed"),
        ("[C][0]", "not allowed"),
        ("C // 2", "not allowed"),
        ("C # 1", "not allowed"),
        ("0,5 * C", "decimal mark"),
        ("True", "not allowed"),
        ("min(C)", "two arguments"),
        ("1e999", "too large"),
        ("+".join("C" * 150), "at most 200"),
        ("1 < (" * 20 + "C" + ") < 2" * 20, "at most 200"),
        ("", "should be a formula"),
    ],
)
def test_a_bad_formula_is_refused_with_its_strategy_and_place(formula, message):
    with pytest.raises(Refusal, match=f"^payoff.C: .*{message}"):
        Game({"D": "0", "C": formula}, {"r": 1, "benefit": 1})


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"payoff": {"D": 0}}, "2 to 8 strategies"),
        ({"payoff": dict.fromkeys("ABCDEFHIJ", 0)}, "2 to 8 strategies"),
        ({"payoff": {"D": 0, "G": 0}}, "G: is a keyword"),
        ({"payoff": {"D": 0, "C+P": 0}}, "should be a letter"),
        ({"payoff": {"D": "min(C", "1)": None}}, "put the formula in quotes"),
        ({"parameters": {"lambda": 1}}, "lambda: is a keyword"),
        ({"parameters": {"size": 1}}, "size: is a keyword of simulate"),
        ({"parameters": {"C": 1}}, "C: names two things"),
        ({"parameters": {"b": "much"}}, "parameters.b: should be a number"),
        ({"groups": "some"}, "groups: should be all or own"),
        ({"payoffs": {}}, "did you mean payoff"),
    ],
)
def test_bad_names_and_keys_are_refused(keys, message):
    with pytest.raises(Refusal, match=message):
        Game(**{"payoff": {"D": 0, "C": 0}} | keys)


@pytest.mark.parametrize(
    ("formula", "place"),
    [("1 / C", "1 / C .* C = 0"), ("min(1, D / (C - 3))", "C = 3"), ("C / a", "a = 0"), ("exp(40 * C)", "C = 2")],
)
def test_a_payoff_that_is_not_finite_for_some_group_is_refused(formula, place):
    with pytest.raises(Refusal, match=f"payoff.C: .*{place}"):
        spatialpgg.simulate(game=Game({"D": 0, "C": formula}, {"a": 1}), a=[1, 0], size=4)


def test_only_a_branch_that_is_taken_and_a_group_that_can_occur_count():
    Game({"D": "1 / C if C else 0", "C": "C and 1 / C"}).check_finite([()], [5])
    (game := Game({"D": "1 / (C - 6)", "C": 0})).check_finite([()], [5])
    with pytest.raises(Refusal, match="G = 9"):
        game.check_finite([()], [9])


@pytest.mark.parametrize("name", shipped_games())
def test_a_shipped_game_is_finite_on_every_lattice(name):
    game = read_game(name)
    game.check_finite([tuple(game.parameters.values())], range(2, 10))
    assert read_game(shipped_games()[name]) == game


def test_the_shipped_games_pay_as_described():
    assert earned(read_game("reward"), (1, 1, 2), 2) == pytest.approx(3.5 * 4 / 5 - 1 + (0.6 - 0.06) / 4)
    assert earned(read_game("peer_punishment"), (1, 1, 2)) == pytest.approx(3.5 * 3 / 5 - 0.2)
    assert earned(read_game("pool_punishment"), (1, 1, 2)) == pytest.approx(3.5 * 3 / 5 - 0.5)
    assert earned(read_game("volunteering"), (0, 0, 4), 1) == 1
    assert earned(read_game("volunteering"), (1, 0, 3), 1) == pytest.approx(0.5)
