"""Games whose rules are a Python file."""

import itertools
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest
import xarray as xr
from conftest import ROOT
from scipy.stats import ttest_ind

import spatialpgg
from spatialpgg import Refusal
from spatialpgg.cli import main
from spatialpgg.engine.driver import advance
from spatialpgg.engine.partial_run import PartialRun
from spatialpgg.games.rules.engine import binding
from spatialpgg.package.compiled import LOADING
from spatialpgg.runs import checkpoint
from spatialpgg.runs.request import checked_run
from spatialpgg.runs.simulation import compute, result_of

ADAPTIVE = ROOT / "examples/adaptive_punishment.py"
HEAD = 'import numpy as np\nstrategies = ["D", "C"]\nparameters = {"b": 1.2}\ntraits = {"age": 0, "q": np.zeros(2)}\n'
PAYOFF = "def payoff(world, site):\n    return world.b * world.strategy[site]\n"


@pytest.fixture
def write(tmp_path):
    def written(text, name="my rules.py"):
        (tmp_path / name).write_text(HEAD + text)
        return tmp_path / name

    return written


def plain(game, **keys):
    return spatialpgg.simulate(game=game, **{"size": 5, "rounds": 3, "engine": "python"} | keys)


@pytest.mark.parametrize(
    "keys",
    [
        {"game": "q_learning", "size": 6, "b": [1.1, 1.4]},
        pytest.param({"game": ADAPTIVE, "size": 8, "mutation": 0.01}, marks=pytest.mark.slow),
        pytest.param(
            {"game": ADAPTIVE, "lattice": nx.karate_club_graph(), "rule": "death_birth"}, marks=pytest.mark.slow
        ),
    ],
)
def test_compiled_rules_equal_the_same_rules_uncompiled_on_any_number_of_cores(keys):
    keys = keys | {"rounds": 12, "snapshots": [5], "seed": [1, 2]}
    compiled = spatialpgg.simulate(**keys, cores=2)
    xr.testing.assert_equal(compiled, spatialpgg.simulate(**keys, engine="python"))
    assert len(np.unique(compiled.density)) > 5


def test_threads_rewrite_the_rules_once_and_never_at_the_same_time(write, monkeypatch):
    had_the_lock = []
    rewrite = binding.rewritten_code

    def watched(rules):
        had_the_lock.append(LOADING.locked())
        return rewrite(rules)

    monkeypatch.setattr(binding, "rewritten_code", watched)
    plain(write(PAYOFF), seed=[1, 2], cores=2)
    assert had_the_lock == [True]


def test_a_checkpoint_and_a_shorter_run_change_no_bit(tmp_path):
    keys = {"game": "q_learning", "size": 6, "seed": 1, "start": "random", "snapshots": [2], "b": [1.1, 1.4]}
    run, looks = checked_run(**keys, rounds=12), itertools.count()
    partial = PartialRun.blank(run)
    while not advance(run, partial, 1, lambda: next(looks) % 3 == 0):
        checkpoint.save(run, partial, tmp_path / "saved")
        partial = checkpoint.load(run, tmp_path / "saved").partial
    whole = compute(run)
    assert result_of(run, partial).digest == whole.digest == compute(run, compute(checked_run(**keys, rounds=5))).digest
    assert whole.mean_q.isel(time=-1).to_numpy() == pytest.approx(whole.final_q.mean(["y", "x", "q_0", "q_1"]))


def test_start_is_run_once_also_in_a_game_without_traits(write):
    flipping = "traits = {}\n" + PAYOFF + "def start(world):\n    world.strategy[:] = 1 - world.strategy\n"
    keys = {"game": write(flipping), "size": 4, "seed": 1, "start": "random D", "snapshots": (), "engine": "python"}
    resumed = compute(checked_run(**keys, rounds=2), compute(checked_run(**keys, rounds=0)))
    assert resumed.density.sel(species="C").to_numpy().tolist() == [1, 1, 1]


@pytest.mark.slow
def test_later_processes_take_each_game_s_own_code_from_the_cache(write, tmp_path):
    """Two games whose compiled functions have the same names and arguments."""
    files = [str(write(PAYOFF.replace("world.b", factor), f"{factor}.py")) for factor in ("9.0", "-9.0")]
    script = "import sys, spatialpgg\nfor game in sys.argv[1:]:\n"
    script += "    print(spatialpgg.simulate(game=game, size=5, rounds=60).final_state.mean().item())"

    def ends(*games):
        return subprocess.run([sys.executable, "-c", script, *games], capture_output=True, text=True).stdout.split()

    assert ends(files[0]) + ends(files[1]) == ends(*files) == ["1.0", "0.0"]


def test_a_run_keeps_its_bits():
    """If this changes, so must VERSION in games/own/game.py."""
    digests = [plain(name).digest[:16] for name in ("q_learning", "adaptive_punishment")]
    assert digests == ["6de58e7a892998e6", "752f09b0eb068b28"]


def test_a_run_stops_early_only_if_the_file_says_so(write):
    ageing = PAYOFF + "def start(world):\n    world.age[:] = 10\ndef after_round(world):\n    world.age[:] += 1\n"
    assert plain(write(ageing), start="random C").mean_age.to_numpy().tolist() == [10, 11, 12, 13]
    stopped = plain(write(ageing + "def finished(world):\n    return world.round == 2\n"))
    assert (stopped.mean_age.to_numpy().tolist(), stopped.absorbed.item()) == ([10, 11, 12, 12], 2)


def test_an_edit_makes_a_new_run_and_a_comment_does_not(write, tmp_path):
    first = plain(write(PAYOFF))
    assert (
        plain(write('# why\n\ndef payoff(world, site):\n  "How."\n  return (world.b*world.strategy[site])')).digest
        == first.digest
    )
    assert plain(write(PAYOFF.replace("world.b", "2 * world.b"))).attrs["game"] != first.attrs["game"]
    reads, games = write(f"TABLE = np.loadtxt({str(tmp_path / 'table')!r})\n" + PAYOFF), set()
    for content in ("1 2", "1 3"):
        (tmp_path / "table").write_text(content)
        games.add(plain(reads).attrs["game"])
    assert len(games) == 2


def test_no_command_runs_the_code_in_a_result(write, tmp_path, capsys):
    mark, file = tmp_path / "mark", str(tmp_path / "run.nc")
    rules = write(f"open({str(mark)!r}, 'w').close()\n" + PAYOFF)
    spatialpgg.save(plain(rules), file)
    mark.unlink()
    for command in (["verify"], ["trace"], ["show", "--rules", str(tmp_path / "out.py")]):
        assert main([*command, file]) == 0
    assert (tmp_path / "out.py").read_text() == rules.read_text()
    assert main(["replay", file]) == 2
    assert "--game" in capsys.readouterr().err
    assert main(["replay", file, "--game", str(write(rules.read_text() + "x = 1", "other.py"))]) == 2
    assert not mark.exists()
    assert main(["replay", file, "--game", str(tmp_path / "out.py")]) == 0


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("def payoff(world, site)\n    return 1\n", "line 5: expected ':'"),
        ("import helpers\n" + PAYOFF, "line 5, `import helpers`: only math, numpy and numba"),
        ("def payoff(world, site):\n    return np.random.rand()\n", "line 6, .*world.random"),
        ("def payoff(site):\n    return 1\n", "line 5: payoff: should be a function, as in"),
        ("def payoff(world, site):\n    total = 1\n", "line 5: payoff: returns nothing"),
        (PAYOFF + "def after_rounds(world):\n    pass\n", "line 7: after_rounds: .* did you mean after_round"),
        ("traits = {'time': 0}\n" + PAYOFF, "line 5: traits.time: is a variable of run files"),
        ("x = 1 / 0\n", "line 5, .*ZeroDivisionError"),
        ("", "payoff: is missing"),
        (PAYOFF + "def start(world):\n    world.age = 3\n", "line 8, .*age\\[site\\] ="),
        (PAYOFF + "def start(world):\n    world.age[0] += 0.5 * world.age[1]\n", "line 8, .*a fraction would be lost"),
        ("def payoff(world, site):\n    return world.strategy[site] == 'C'\n", "line 6, .*a strategy is its index"),
        ("def payoff(world, site):\n    return world.agee[site]\n", "line 6, .*did you mean age"),
        ("def payoff(world, site):\n    return np.nan\n", "a payoff is not a finite number"),
        (PAYOFF + "def after_round(world):\n    world.strategy[0] = 2\n", "after round 1: .* no strategy's index"),
        (PAYOFF + "def after_round(world):\n    world.q[0] = np.inf\n", "trait q is no longer finite"),
    ],
)
def test_a_mistake_gets_its_line_and_a_plain_message(write, text, message):
    with pytest.raises(Refusal, match=message):
        plain(write(text))


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("return world.q[site, 2 * (world.round == 2)]", "line 6, .*in round 2: IndexError"),
        pytest.param("return world.age[site + world.sites]", "line 6, .*IndexError", marks=pytest.mark.slow),
        pytest.param("return len(world.group(-1))", "line 6, .*no such site", marks=pytest.mark.slow),
        pytest.param("return 1 / world.age[site]", "line 6, .*divi", marks=pytest.mark.slow),
        pytest.param("return wrld.b", "line 6, .*name 'wrld' is not defined", marks=pytest.mark.slow),
        ("return len(repr(object()))", "line 6, .*numba cannot compile"),
    ],
)
def test_a_fault_of_compiled_rules_gets_its_line_too(write, body, message):
    with pytest.raises(Refusal, match=message) as refusal:
        plain(write(f"def payoff(world, site):\n    {body}\n"), engine="compiled")
    assert len(str(refusal.value).splitlines()) <= 2


@pytest.mark.parametrize("keys", [{"noise": 0.1}, {"mutation": 0.1}, {"rule": "fermi"}, {"engine": "lanes"}])
def test_what_an_own_update_replaces_is_refused_by_name(keys):
    with pytest.raises(Refusal, match=f"^{next(iter(keys))}: "):
        plain("q_learning", **keys)


def test_the_paper_s_model_takes_at_most_50_lines():
    assert len(ADAPTIVE.read_text().splitlines()) <= 50


@pytest.mark.slow
def test_the_paper_s_model_in_python_has_the_distribution_of_the_built_in_engine():
    """Eight comparisons, each with a false-alarm rate of 0.1%. A fine that is 10% off fails them."""
    shared, times = {"r": 3.8, "alpha": 0.5, "size": 32, "rounds": 101, "seed": range(300)}, [1, 4, 21, 101]
    theirs = spatialpgg.simulate(delta=0.3, **shared).sel(time=times)

    def chance(delta):
        ours = spatialpgg.simulate(game=ADAPTIVE, delta=delta, **shared).sel(time=times)
        pairs = (ours.density.sel(species="C"), theirs.rho_c), (ours.mean_activity, theirs.mean_activity)
        return min(ttest_ind(*pair).pvalue.min() for pair in pairs)

    assert chance(0.3) > 0.001 > chance(0.33)
