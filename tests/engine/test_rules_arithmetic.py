"""Compiled and plain rules both give what Python itself gives, or both stop with the line."""

import math
import random
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
import xarray as xr
from conftest import ROOT

import spatialpgg
from spatialpgg import Refusal
from spatialpgg.games.rules.engine import faults_of_0_3_0
from spatialpgg.games.rules.reading import read_rules
from spatialpgg.runs.request import checked_run
from spatialpgg.runs.simulation import compute

HEAD = """import math
import numpy as np
strategies = ["D", "C"]
parameters = {"case": 0}
traits = {"whole": 5, "score": 0.0, "pair": np.zeros(2, np.int64)}
MIXED = (0, 0.5)
def update(world, site):
    pass
def earned(k, *, share=0.125):
    return k * share
"""
PREPARATION = "k = len(world.neighbours(0)); s = world.strategy[0]; n = world.neighbours(0)[0]; x = k / 8"
ENGINES = ["python", "compiled"]
slow = pytest.mark.slow


class Cases:
    """One file of rules with a function for each case, so that they are compiled together."""

    def __init__(self, path, bodies):
        self.bodies = list(bodies)
        lines = HEAD.splitlines()
        for number, body in enumerate(self.bodies):
            *before, last = body.split("\n")
            lines += [f"def case_{number}(world):", f"    {PREPARATION}", *(f"    {line}" for line in before)]
            lines.append(f"    world.score[0] = {last}")
        lines.append("def start(world):")
        for number in range(len(self.bodies)):
            lines += [f"    if world.case == {number}:", f"        case_{number}(world)"]
        path.write_text("\n".join(lines) + "\n")
        self.run = checked_run(game=path, size=3, rounds=0, seed=1, start="random C", snapshots=())

    def play(self, body, engine):
        values = self.run.values | {"case": self.bodies.index(body)}
        return compute(replace(self.run, values=values, engine=engine)).final_score[0, 0].item()


VALUES = {
    "2 ** -k": 0.0625,
    "(world.strategy[1] >= 0) + (world.strategy[2] >= 0)": 2,
    "1 / (1 + math.exp(k / 0.001))": 0,
    "MIXED[k // 4]": 0.5,
    "earned(k, share=2) + earned(k)": 8.5,
    "if k > 3:\n    bonus = 7\nbonus": 7,
    "world.whole[0] *= 2.0\nworld.whole[0]": 10,
}
MORE_VALUES = {
    "2 ** k % 5 + (-1) ** (1 - k) + np.power(2, -s)": 0.5,
    "-(s > 0) - (s > 0) + ~(s > 0)": -2,
    "n * n * 2**31 & 0xFFFFFFFFFF": 9 * 2**31,
    "np.sqrt(k + 0.0) + np.exp(s > 0)": pytest.approx(2 + math.e, rel=1e-14),
    "world.pair[0, s > 0] += 3\nworld.pair[0, 1] - world.pair[0, 0]": 3,
    "world.whole[world.integer(9)] += 1\nworld.whole.sum() + world.drawn[0]": 47,
    "row = world.pair[0]\nrow += 2\nworld.pair[0, 1]": 2,
    "world.whole[0], world.whole[1] = 1, world.whole[0]\nworld.whole[1] - world.whole[0]": 4,
    "total = 0\nfor each in (1, 0.5):\n    total += each\ntotal": 1.5,
    "for i in range(k):\n    pass\nif k > 3:\n    j = 2\ni += j\ni": 5,
    "np.where(world.whole > 9, 1 / (world.whole - 5), 2.0).sum()": 18,
    "((world.whole > 0) + world.whole).sum() + world.whole[(world.whole > 0) * (world.strategy > 0)].size": 63,
    "seen = {}\nseen[k] = x\nfound = []\nfound.append(x)\nseen[k] + sum([each * 2 for each in found])": 1.5,
    "total = 0.0\ndef add(more):\n    nonlocal total\n    total += more\nadd(x)\ntotal": 0.5,
    "sum(world.strategy[each] for each in world.neighbours(0)) + max(each * x for each in range(k))": 5.5,
    "np.empty(3).sum() + divmod(-k, 3)[1] + round(x) + max(s > 0, x)": 3,
    "(world.whole << 60)[0] // 2**60 + (1 << world.whole)[0] + (world.pair << 20 * k).sum()": 37,
    "(world.whole >> 16 * k)[0] + (-world.whole >> world.whole * 13)[0] + (world.whole >> 1)[0]": 1,
}
FAULTS = {
    "if k > 4:\n    bonus = 7\nbonus": "`world.score.0. = bonus`.*UnboundLocalError",
    "world.whole[0] /= 2\n0": "`world.whole.0. /= 2`.*a fraction would be lost",
    "world.whole[0] += earned(k)\n0": "earned.k.`.*a fraction would be lost",
    "k * 2**62": "62`.*does not fit 64 bits",
    "math.exp(k * 1e3) / math.exp(k * 2e3) < 1": "< 1`.*not a number",
}
MORE_FAULTS = {
    "3 ** (k * 10)": "10.`.*does not fit 64 bits",
    "s << 16 * k": "k`.*does not fit 64 bits",
    "(world.whole << 61)[0]": "61..0.`.*does not fit 64 bits",
    "(-1 << world.whole * 13)[0]": "13..0.`.*does not fit 64 bits",
    "(world.whole << -k)[0]": "k..0.`.*negative shift count",
    "(k >> -world.whole)[0]": "whole..0.`.*negative shift count",
    "int(x * 1e30)": "30.`.*does not fit 64 bits",
    "np.prod(world.whole * 1000)": "1000.`.*does not fit 64 bits",
    "world.whole[:] *= 2**62\n0": "62`.*does not fit 64 bits",
    "world.strategy[0] = 2**32\n0": "32`.*too large",
    "2 ** (1 - k)": "k.`.*write the base as a float",
    "(-x) ** 0.5": "0.5`.*not a number",
    "math.log(k - 4)": "4.`.*(domain|positive)",
    "max(0, np.sqrt(-x))": "x..`.*not a number",
    "np.log(world.score - 1).argmax()": "argmax..`.*not a number",
    "np.sqrt(-x)": "x.`.*not a number",
    "math.exp(k * 1e3)": "3.`.*infinite",
    "(x - x) / (x - x)": "x.`.*division by zero",
    "n % (s - 1)": "1.`.*division by zero",
    "(world.whole // (s - 1)).sum()": "sum..`.*division by zero",
    "((world.whole > 0) + (world.whole > 1)).sum()": "sum..`.*two arrays of truths",
    "row = world.pair[0]\nrow[1] = x\n0": "= x`.*a fraction would be lost",
    "world.pair[0] = (1, x)\n0": "x.`.*a fraction would be lost",
    "world.pair.fill(x)\n0": "x.`.*a fraction would be lost",
    "counts = [0] * 2\ncounts[0] += x\n0": "x`.*a fraction would be lost",
    "for i in range(k - 4):\n    last = i\nlast += 1\nlast": "1`.*UnboundLocalError",
}


@pytest.fixture(scope="module")
def few(tmp_path_factory):
    return Cases(tmp_path_factory.mktemp("rules") / "few.py", [*VALUES, *FAULTS])


@pytest.fixture(scope="module")
def more(tmp_path_factory):
    return Cases(tmp_path_factory.mktemp("rules") / "more.py", [*MORE_VALUES, *MORE_FAULTS])


def cases_of(first, second):
    quick = [("few", body, engine) for body in first for engine in ENGINES]
    quick += [("more", body, "python") for body in second]
    return [*quick, *(pytest.param("more", body, "compiled", marks=slow) for body in second)]


@pytest.mark.parametrize(("cases", "body", "engine"), cases_of(VALUES, MORE_VALUES))
def test_both_engines_give_what_was_meant(cases, body, engine, request):
    assert request.getfixturevalue(cases).play(body, engine) == (VALUES | MORE_VALUES)[body]


@pytest.mark.parametrize(("cases", "body", "engine"), cases_of(FAULTS, MORE_FAULTS))
def test_both_engines_stop_with_the_line(cases, body, engine, request):
    with pytest.raises(Refusal, match=rf"line \d+, .*{(FAULTS | MORE_FAULTS)[body]}"):
        request.getfixturevalue(cases).play(body, engine)


LEAVES = ("k", "s", "n", "x", "(k > 3)", "(s == 1)", "(s < 0)", "0", "2", "3", "-7", "0.5", "1e300", "2**61")
FORMS = (
    *(f"({{}} {sign} {{}})" for sign in ("+", "-", "*", "/", "//", "%", "<", ">=", "==")),
    *("({} ** 3)", "({} ** -k)", "(2 ** ({} % 70))", "(-{})", "abs({})", "min({}, {})", "max({}, {})", "int({})"),
    *("math.floor({})", "math.sqrt({})", "(1 / (1 + math.exp({})))", "(int({}) << k)", "(not {})"),
)


def expression(draw, depth):
    if not depth:
        return draw.choice(LEAVES)
    return draw.choice(FORMS).format(*(expression(draw, draw.randrange(depth)) for _ in range(2)))


def by_python(text):
    """Python's own value, with Python's own numbers; None where it has none."""
    try:
        value = float(eval(text, {"math": math, "k": 4, "s": 1, "n": 3, "x": 0.5}))
    except (ArithmeticError, ValueError):
        return None
    return value if math.isfinite(value) else None


@pytest.mark.parametrize(
    ("count", "engines"), [(120, ["python"]), pytest.param(250, ENGINES, marks=slow)], ids=["plain", "both"]
)
def test_generated_expressions_have_python_s_value_or_stop(count, engines, tmp_path):
    draw = random.Random(count)
    texts = list(dict.fromkeys(expression(draw, 4) for _ in range(count)))
    with_values = 0
    for first in range(0, len(texts), 25):
        cases = Cases(tmp_path / f"generated{first}.py", texts[first : first + 25])
        for text in cases.bodies:
            outcomes = set()
            for engine in engines:
                try:
                    outcomes.add(cases.play(text, engine))
                except Refusal as refusal:
                    assert "`world.score[0] = " in str(refusal), text
                    outcomes.add(str(refusal))
            (outcome,), expected = outcomes, by_python(text)
            if expected is None:
                assert isinstance(outcome, str) or "math.exp" in text or "1e300" in text, text
            elif isinstance(outcome, str):
                assert "does not fit 64 bits" in outcome or ("1e300" in text and "not a number" in outcome), text
            else:
                assert outcome == pytest.approx(expected, rel=1e-12), text
                with_values += 1
    assert with_values > len(texts) / 2


def written(tmp_path, text):
    (tmp_path / "rules.py").write_text('strategies = ["D", "C"]\ntraits = {"age": 0, "q": 0.0}\n' + text)
    return tmp_path / "rules.py"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("from numpy import *\ndef payoff(world, site):\n    return random.rand()", "line 5, .*world.random"),
        ("import numpy\nrng = numpy.random\ndef payoff(world, site):\n    return 1", "line 4, .*world.random"),
        ("def payoff(world, site):\n    return float(open('table').read())", "line 4, .*read a file outside"),
        (
            "MODES = ['r']\ndef payoff(world, site):\n    return len(open('t', MODES[0]).read())",
            "line 5, .*read a file",
        ),
        ("SEEN = [0]\ndef payoff(world, site):\n    SEEN[0] += 1\n    return 1", "line 5, .*SEEN is a constant"),
        ("import numpy as np\ndef payoff(world, site):\n    return np.nan", "line 5, .*not a finite number"),
        ("def payoff(world, site):\n    if site < 0:\n        return 1", "line 3, .*in every branch"),
        ("def payoff(world, site):\n    return payoff(world, site)", "line 3, .*50,000 levels deep"),
    ],
)
def test_other_silent_faults_are_refused(text, message, tmp_path):
    with pytest.raises(Refusal, match=message):
        spatialpgg.simulate(game=written(tmp_path, text), size=4, rounds=1, engine="python")


FLOOD_FILL = """
def fill(world, site):
    if world.age[site]:
        return 0
    world.age[site] = 1
    found = 1
    for neighbour in world.neighbours(site):
        found += fill(world, neighbour)
    return found
def start(world):
    world.q[0] = fill(world, 0)
def update(world, site):
    pass
"""


@slow
def test_a_flood_fill_runs_in_every_process_and_stops_where_it_is_too_deep(tmp_path):
    script = "import sys, spatialpgg\nfor engine in ('compiled', 'python'):\n"
    script += (
        "    print(spatialpgg.simulate(game=sys.argv[1], size=150, rounds=0, engine=engine).final_q.max().item())\n"
    )
    script += "spatialpgg.simulate(game=sys.argv[1], size=300, rounds=0)"
    for _ in range(2):
        done = subprocess.run([sys.executable, "-c", script, written(tmp_path, FLOOD_FILL)], capture_output=True)
        assert done.stdout.split() == [b"22500.0"] * 2, done.stderr
        assert done.returncode == 1 and b"levels deep" in done.stderr


def test_a_table_of_exponentials_has_one_digest_on_every_machine(tmp_path, monkeypatch):
    text = "import numpy as np\nTABLE = np.exp(np.loadtxt('table.txt'))\ndef payoff(world, site):\n    return TABLE[0]"
    path, exp = written(tmp_path, text), np.exp
    (tmp_path / "table.txt").write_text("1 2")
    digest = read_rules(path).definition.digest
    monkeypatch.setattr(np, "exp", lambda x: np.nextafter(exp(x), 0))
    assert read_rules(path).definition.digest == digest
    (tmp_path / "table.txt").write_text("1 3")
    assert read_rules(path).definition.digest != digest


@pytest.mark.parametrize("rule", ["fermi", "death_birth"])
def test_payoffs_that_are_equal_as_typed_tie_under_a_tiny_noise(rule, tmp_path):
    def run(of_defector, of_cooperator):
        text = f"def payoff(world, site):\n    return {of_cooperator} if world.strategy[site] else {of_defector}"
        keys = {"rule": rule, "noise": 1e-25, "size": 6, "rounds": 3, "engine": "python"}
        return spatialpgg.simulate(game=written(tmp_path, text), **keys).final_state

    xr.testing.assert_equal(run("0.1 + 0.2", "0.3"), run("0", "0"))


def doubts_about(path, is_compiled=True):
    rules = read_rules(path)
    return faults_of_0_3_0.doubts_about(rules.source, rules.definition, is_compiled)


@pytest.mark.parametrize("name", ["adaptive_punishment", "adaptive_reward", "q_learning"])
def test_the_stored_runs_of_the_examples_are_beyond_doubt(name):
    assert doubts_about(ROOT / f"examples/{name}.py") == []


@pytest.mark.parametrize(
    ("line", "found"),
    [
        ("world.q[site] = 1 / (1 + math.exp(world.q[site] ** 3))", []),
        ("world.age[site] = max(0, world.age[site] - 1) + int(world.q[site])", []),
        ("world.q[site] = 2 ** -site", [faults_of_0_3_0.POWER]),
        ("if site:\n        k = 1\n    world.q[site] = k", [faults_of_0_3_0.UNSET]),
        ("k = site > 0\n    world.q[site] = k + (site > 1)", [faults_of_0_3_0.TRUTHS]),
        ("world.age[site] /= 2", [faults_of_0_3_0.FRACTION]),
        ("world.age[site] += half(site)", [faults_of_0_3_0.FRACTION]),
        ("ages = world.age\n    ages[site] = world.q[site]", [faults_of_0_3_0.FRACTION]),
        ("world.age[site] *= 3", [faults_of_0_3_0.OVERFLOW]),
        ("world.age[site] = math.log(world.q[site]) > 0", [faults_of_0_3_0.NAN]),
    ],
)
def test_a_stored_run_is_doubted_where_its_rules_could_have_met_a_fault(line, found, tmp_path):
    text = f"import math\ndef half(k):\n    return k / 2\ndef update(world, site):\n    {line}\n"
    assert doubts_about(written(tmp_path, text)) == found
