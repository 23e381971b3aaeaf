"""The GPU's kernels play the reference's runs, bit for bit. Each case here is a design, and is compiled anew."""

import numpy as np
import pytest
from gpu_runs import assert_as_on_cpu, on_gpu, run_of

from spatialpgg import Game
from spatialpgg.engine.gpu.geometry import group_members
from spatialpgg.engine.gpu.method import Tuning
from spatialpgg.games.formulas.gpu.tables import composition_count, composition_numbers
from spatialpgg.games.formulas.payoffs import possible_groups
from spatialpgg.games.gpu import AS_IF_LARGE, USUAL, spec_of
from spatialpgg.games.punishment.gpu import spec
from spatialpgg.games.punishment.parameters import MOST_ACTIVITY, READINGS
from spatialpgg.model.lattices import LATTICES, lattice_groups

slow = pytest.mark.slow
METHODS = {"levels": USUAL, "claims": AS_IF_LARGE}
SEEDS = (3, 2**62 + 5)
POINTS = {"r": (3.2, 4.4), "alpha": 0.4, "delta": (0.05, 0.9)}
NEUTRAL = {"r": 4.2, "alpha": 0, "delta": 0, "noise": 2}  # π has no effect, so nothing holds it down
OF_ONE_GROUP = Game({"D": "r * C", "C": "C + 0.3 * L", "L": "exp(D / G) if C else 1"}, {"r": 1.2}, "own")
EIGHT = Game({name: f"r * {other} - {name} / G" for name, other in zip("DCPRLOQS", "CPRLOQSD", strict=True)}, {"r": 1})


@pytest.mark.parametrize(
    ("method", "size", "model"),
    [
        ("levels", 3, "per_group/unless_raised"),
        ("levels", 4, "per_group/every_round"),
        ("levels", 4, "once/unless_spread"),
        ("levels", 21, "once/second_round"),
        ("levels", 17, "neighbours/unless_raised"),
        ("levels", 64, "per_group/second_round"),  # with more than one warp
        ("levels", 13, "steady"),
        ("claims", 3, "once/unless_raised"),
        ("claims", 43, "per_group/unless_spread"),
        ("claims", 33, "neighbours/every_round"),
        ("claims", 25, "steady"),
        *[
            pytest.param(method, size, model, marks=slow)
            for method, size in [("levels", 3), ("levels", 4), ("levels", 5), ("levels", 26), ("claims", 41)]
            for model in READINGS
        ],
    ],
)
def test_the_paper_s_game(any_card, method, size, model):
    choice = {"punishment": model} if model == "steady" else {"reading": model}
    is_tiny = size < 6
    seeds = range(12) if is_tiny else SEEDS  # a tiny lattice soon freezes
    run = run_of(**POINTS, **choice, size=size, rounds=5, seed=seeds, snapshots=(0, 2))
    partial = assert_as_on_cpu(run, METHODS[method])
    assert partial.snapshots.max() > 0


@pytest.mark.parametrize(
    ("method", "lattice", "size", "keys"),
    [
        ("levels", "square", 3, {"game": "volunteering", "mutation": 0.2}),
        ("levels", "square", 11, {"game": "reward", "r": (3.6, 4.4)}),
        ("levels", "moore", 9, {"game": EIGHT}),
        ("levels", "kagome", 7, {"game": "public_goods", "r": 4.5}),
        ("levels", "honeycomb", 8, {"game": OF_ONE_GROUP}),
        ("levels", "cubic", 7, {"game": "public_goods", "r": 6}),
        ("claims", "triangular", 25, {"game": "reward", "r": 5, "mutation": 0.05}),
        ("claims", "cubic", 12, {"game": OF_ONE_GROUP}),
        ("claims", "honeycomb", 17, {"game": "volunteering"}),
        ("claims", "kagome", 5, {"game": "reward", "update": "synchronous", "mutation": 0.1}),
        *[
            pytest.param(method, lattice, 3, {"game": "reward", "seed": range(8)}, marks=slow)
            for method in METHODS
            for lattice in LATTICES
        ],
    ],
    ids=lambda value: "" if isinstance(value, dict) else None,
)
def test_games_of_formulas(any_card, method, lattice, size, keys):
    run = run_of(**{"seed": SEEDS[1], **keys}, lattice=lattice, size=size, rounds=4, snapshots=(0,))
    partial = assert_as_on_cpu(run, METHODS[method])
    assert (partial.lattices != partial.snapshots[:, :, 0]).any()


def test_each_point_has_the_precision_that_it_needs(any_card):
    """Without noise, 0.1 + 0.2 ties with 0.3."""
    game = Game({"D": "0.1 * r + 0.2 * r", "C": "0.3 * r + (C > 2)"}, {"r": 1})
    run = run_of(game=game, noise=(0, 1e-9, 0.5), size=7, rounds=4, seed=SEEDS)
    assert len(set(spec_of(run).designs(run))) == 2
    assert_as_on_cpu(run)


def test_noise_and_prices_may_be_too_small_for_a_normal_float(any_card):
    """A card that flushes those to 0 would never let a tie imitate."""
    start = np.random.default_rng(1).integers(0, 9, (21, 21))
    run = run_of(r=4, alpha=1, delta=1e-40, noise=(0, 1e-40), size=21, rounds=3, start=start)
    assert_as_on_cpu(run)


def test_attempts_beyond_the_last_level_are_played_in_order(any_card):
    assert_as_on_cpu(run_of(**POINTS, size=21, rounds=3), Tuning(last_level=20))


def test_the_attempts_of_the_largest_lattices_are_packed_otherwise(any_card, monkeypatch):
    monkeypatch.setattr(spec, "LARGEST_WITH_SHORT_ATTEMPTS", 0)
    assert_as_on_cpu(run_of(**POINTS, size=21, rounds=3), AS_IF_LARGE)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("highest", [125, 1000])
def test_an_activity_that_outgrows_a_byte_is_kept(any_card, method, highest):
    start = np.random.default_rng(2).choice([-1, highest], (21, 21))
    run = run_of(**NEUTRAL, size=21, rounds=4, start=start, snapshots=(1,))
    assert assert_as_on_cpu(run, METHODS[method]).lattices.max() > max(highest, 127)


def test_an_activity_beyond_the_most_is_an_error(any_card):
    start = np.random.default_rng(2).choice([-1, MOST_ACTIVITY], (21, 21))
    with pytest.raises(OverflowError, match="punishing activity"):
        on_gpu(run_of(**NEUTRAL, size=21, rounds=2, start=start))


@pytest.mark.parametrize("name", LATTICES)
def test_the_card_s_groups_are_those_of_the_model(name):
    lattice = LATTICES[name]
    basis = len(lattice.places)
    shape = (5 if lattice.axes == 3 else 1, 5, 5, basis)
    _, members = lattice_groups(name, 5).table()
    for site, group in enumerate(group_members(lattice)):
        numbers = [np.ravel_multi_index((*member.step, member.basis), shape, mode="wrap") for member in group]
        assert numbers == members.reshape(-1, lattice.group_size)[site].tolist()


@pytest.mark.parametrize(("strategies", "size"), [(2, 4), (3, 5), (8, 9)])
def test_the_compositions_of_a_group_are_numbered_without_gaps(strategies, size):
    numbers = composition_numbers(possible_groups(strategies, range(strategies), size, most=10**6))
    assert sorted(numbers) == list(range(composition_count(strategies, size)))


def test_columns_longer_than_a_thread_s_strip_are_counted(any_card):
    start = np.zeros((67, 67), int)
    start[:, 30:] = -1
    start[66, 5] = -1
    start[0, 40] = 0
    partial = assert_as_on_cpu(run_of(**POINTS, size=67, rounds=0, start=start), AS_IF_LARGE)
    assert partial.series[0, 0, -2:, 0].tolist() == [29 / 67, 36 / 67]


SWEEP = {"r": np.linspace(3.8, 4.4, 32), "alpha": 0.5, "delta": 0.3}


@pytest.mark.gpu
@pytest.mark.parametrize(
    "keys",
    [
        pytest.param(SWEEP | {"size": 200, "rounds": 60, "seed": range(40)}, id="more blocks than the card holds"),
        pytest.param(SWEEP | {"size": 468, "rounds": 20, "start": "slab"}, id="nearly all shared memory"),
        pytest.param(SWEEP | {"size": 601, "rounds": 6, "seed": range(5)}, id="a block for each lattice"),
        pytest.param(SWEEP | {"size": 1001, "rounds": 6}, id="a few blocks for each lattice"),
        pytest.param(SWEEP | {"r": 4, "size": 7000, "rounds": 2}, id="the whole card for one lattice"),
        pytest.param({"game": "reward", "r": SWEEP["r"], "size": 200, "rounds": 60, "seed": range(40)}, id="reward"),
        pytest.param({"game": "reward", "update": "synchronous", "size": 1001, "rounds": 4}, id="reward, at once"),
        pytest.param({"game": "reward", "r": SWEEP["r"], "size": 1001, "rounds": 4}, id="reward, large"),
    ],
)
def test_a_busy_card_has_the_bits_of_lanes(real_card, keys):
    """Only many threads that really run at once can show a race."""
    assert_as_on_cpu(run_of(**keys), engine="lanes")
