"""Every lane of the lanes engine is the reference's run, bit for bit."""

import dataclasses
import os
import subprocess
import sys
import tracemalloc

import numpy as np
import pytest

from spatialpgg.games.punishment.census import census
from spatialpgg.games.punishment.lanes import cells, loop
from spatialpgg.games.punishment.lanes import engine as lanes
from spatialpgg.games.punishment.lanes.cells import ROOM
from spatialpgg.games.punishment.lanes.engine import WIDTHS, LanesEngine
from spatialpgg.games.punishment.parameters import DEFECTOR, MOST_ACTIVITY, READINGS, Point, PunishmentRules
from spatialpgg.games.punishment.reference_engine import ReferenceEngine
from spatialpgg.games.punishment.starts import initial_lattice
from spatialpgg.games.punishment.state import frozen, initial_state

ADAPTIVE, STEADY = PunishmentRules.of("adaptive"), PunishmentRules.of("steady")
MODELS = pytest.mark.parametrize("rules", [ADAPTIVE, STEADY], ids=["adaptive", "steady"])
SIZES = (3, 4, 5, 6, 13, 23)  # a neighbourhood overlaps itself below 6, and a round has several blocks from 22 on
NEUTRAL = Point(r=4.2, alpha=0.0, delta=0.0, noise=2.0)  # π has no effect, so nothing holds it down


@pytest.fixture
def in_bytes(monkeypatch):
    """As if the lattice were beyond the cache."""
    monkeypatch.setattr(cells, "CACHE_BYTES", 0)


def random_case(case, count, size, rules):
    """Points, rules, seed and state. The fines span those that do not matter to those that decide everything."""
    rng = np.random.default_rng(case)
    points = [
        Point(rng.uniform(2, 6), rng.uniform(0, 2), 10 ** rng.uniform(-2, 1), 10 ** rng.uniform(-1, 0.7))
        for _ in range(count)
    ]
    lattices = rng.integers(-2, 5 if rules.adaptive else 2, (count, size, size)).clip(DEFECTOR)
    state = dataclasses.replace(initial_state(lattices[0], count, rules), lattices=lattices)
    return points, rules, int(rng.integers(2**63)), state


def assert_same(engine, other):
    assert engine.round == other.round
    np.testing.assert_equal(dataclasses.asdict(engine.state()), dataclasses.asdict(other.state()))
    np.testing.assert_array_equal(engine.census(), other.census())


def compare(case, stops=(0, 1, 2, 3, 4, 9, 24)):
    engine, literal = LanesEngine(*case), ReferenceEngine(*case)
    for stop in stops:
        engine.advance(stop)
        literal.advance(stop)
        assert_same(engine, literal)
    return engine


def traced_peak(count, size):
    lattice = initial_lattice("slab", size, "adaptive", 1)
    case = [NEUTRAL] * count, ADAPTIVE, 1, initial_state(lattice, count, ADAPTIVE)
    LanesEngine(*case)  # compiles
    tracemalloc.start()
    try:
        LanesEngine(*case).advance(1)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@MODELS
@pytest.mark.parametrize("count", sorted({*WIDTHS, 3, 21}))
def test_every_lane_equals_the_reference(rules, count):
    for size in SIZES:
        compare(random_case((count, size), count, size, rules))


@MODELS
@pytest.mark.parametrize("count", [21, 64])
def test_every_lane_of_bytes_equals_the_reference(rules, count, in_bytes):
    for size in SIZES:
        assert compare(random_case((count, size), count, size, rules), stops=(0, 1, 2, 9))._cells.itemsize == 1


@pytest.mark.parametrize("count", [1, 32])
@pytest.mark.parametrize("reading", READINGS)
def test_every_reading_equals_the_reference(reading, count, in_bytes):
    for size in SIZES:
        for repeat in range(4 if count == 1 else 1):
            compare(
                random_case(
                    (READINGS.index(reading), size, repeat), count, size, PunishmentRules.of("adaptive", reading)
                )
            )


@pytest.mark.slow
@pytest.mark.parametrize("count", WIDTHS)
@pytest.mark.parametrize("reading", READINGS)
def test_every_reading_at_every_width_for_long(reading, count):
    compare(random_case(count, count, 31, PunishmentRules.of("adaptive", reading)), stops=(1, 50, 301))


@MODELS
@pytest.mark.parametrize("count", [1, 8])
def test_a_front_equals_the_reference(rules, count):
    """Most attempts change nothing here, so the kernel takes its short cuts."""
    points = [Point(r, 1.0, 7.4) for r in np.linspace(2.8, 2.4, count)]
    lattice = initial_lattice("rough", 62, "adaptive" if rules.adaptive else "steady", 1)
    compare((points, rules, 1, initial_state(lattice, count, rules)), stops=(3, 30))


@MODELS
def test_without_noise_the_lanes_equal_the_reference(rules):
    points = [Point(r, 0.5, 0.4, noise) for r in (4, 5) for noise in (0, 0.5)]
    lattice = initial_lattice("random", 20, "adaptive" if rules.adaptive else "steady", 1)
    compare((points, rules, 1, initial_state(lattice, len(points), rules)))


@pytest.mark.parametrize("size", [97, 256, 300])
def test_attempts_that_are_sifted_out_would_have_changed_nothing(size):
    """Scattered defectors keep making equal cooperators differ, also across the edges."""
    lattice = np.where(np.random.default_rng(size).random((size, size)) < 0.01, DEFECTOR, 0)
    engine = compare(([Point(4.0, 0.5, 0.3)], ADAPTIVE, 1, initial_state(lattice, 1, ADAPTIVE)), stops=(8,))
    assert engine._now["skip_equal"]


@pytest.mark.parametrize(("count", "size", "stop"), [(32, 161, 2), (1, 640, 2)])
def test_a_lattice_beyond_the_cache_equals_the_reference(count, size, stop):
    assert compare(random_case(1, count, size, ADAPTIVE), stops=(stop,))._cells.nbytes > loop.CACHE_BYTES


@pytest.mark.parametrize("rules", [ADAPTIVE, STEADY, PunishmentRules.of("adaptive", "once/unless_raised")])
@pytest.mark.parametrize(("size", "rows"), [(3, 3), (12, 6), (22, 2), (23, 1), (35, 7), (40, 8)])
def test_a_lattice_in_bands_equals_the_reference(rules, size, rows, monkeypatch):
    monkeypatch.setattr(cells, "BANDS_FROM", 0)
    assert cells.lane_of(compare(random_case(size, 1, size, rules))._cells, size, 0).shape[1] == rows


@pytest.mark.parametrize(("count", "size"), [(1, 1601), (32, 51)])
@pytest.mark.parametrize("kind", [np.int8, np.int16, np.int32])
def test_the_census_holds_the_largest_sums(count, size, kind, in_bytes):
    """Stripes give every group the most sanctions, and a row is longer than a stretch of narrow sums."""
    lattice = np.broadcast_to(np.where(np.arange(size) % 2, ROOM[kind], DEFECTOR), (size, size))
    engine = LanesEngine([NEUTRAL] * count, ADAPTIVE, 1, initial_state(lattice, count, ADAPTIVE))
    np.testing.assert_array_equal(engine.census(), [census(lattice)] * count)


@pytest.mark.parametrize("reading", [READINGS[0], "per_group/unless_raised", "neighbours/unless_spread"])
def test_chunks_equal_one_go(reading, monkeypatch, in_bytes):
    points, rules, seed, state = case = random_case(7, 32, 37, PunishmentRules.of("adaptive", reading))
    whole, paused, rebuilt = LanesEngine(*case), LanesEngine(*case), LanesEngine(*case)
    whole.advance(41)
    monkeypatch.setattr(lanes, "ATTEMPTS_PER_CALL", 500)  # so that calls also end within a round
    for stop in (1, 2, 2, 5, 6, 19, 40, 41):
        paused.advance(stop)
        rebuilt.advance(stop)
        rebuilt = LanesEngine(points, rules, seed, rebuilt.state())
    assert_same(paused, whole)
    assert_same(rebuilt, whole)
    np.testing.assert_array_equal(state.lattices, random_case(7, 32, 37, rules)[3].lattices)


@MODELS
def test_dropping_frozen_lanes_changes_nothing(rules, monkeypatch):
    """The reference plays every round of every lane, frozen or not."""
    monkeypatch.setattr(lanes, "WORTH_REPACKING", 0)
    points, _, seed, state = random_case(1, 32, 6, rules)
    points = [point._replace(noise=50.0) for point in points]  # so that drift ends every lane, each at its own time
    case = points, rules, seed, state
    engine, literal, widths = LanesEngine(*case), ReferenceEngine(*case), set()
    for stop in range(0, 600, 3):
        engine.advance(stop)
        literal.advance(stop)
        assert_same(engine, literal)
        widths.add(len(engine._width))
    assert len(widths) >= 3
    assert frozen(literal.state().extinct).all()
    engine.advance(10**15)  # would never end if it played
    np.testing.assert_array_equal(engine.census(), literal.census())
    assert_same(LanesEngine(points, rules, seed, engine.state()), engine)


def test_activity_decays_after_the_last_defector():
    engine = compare(([NEUTRAL], ADAPTIVE, 1, initial_state(np.full((5, 5), 6), 1, ADAPTIVE)))
    assert engine.state().extinct.tolist() == [[0, -1, 12]]


@pytest.mark.parametrize("count", [1, 32])
@pytest.mark.parametrize("activity", [ROOM[np.int8], ROOM[np.int16], 126])
def test_high_activity_does_not_overflow(activity, count, in_bytes):
    """π outgrows the narrow cells, or starts beyond them."""
    lattice = np.where(np.random.default_rng(1).random((21, 21)) < 0.3, DEFECTOR, activity).astype(np.int8)
    points = [NEUTRAL._replace(delta=delta, alpha=1.0) for delta in np.linspace(1e-4, 1e-3, count)]
    case = points, PunishmentRules.of("adaptive", "per_group/second_round"), 1, initial_state(lattice, count, ADAPTIVE)
    assert compare(case, stops=(1,)).state().lattices.max() > activity + 1
    compare(case, stops=(2, 5, 30))


def test_cells_narrow_again_when_activity_has_fallen(monkeypatch, in_bytes):
    monkeypatch.setattr(lanes, "WORTH_REPACKING", 0)
    case = [NEUTRAL] * 32, ADAPTIVE, 1, initial_state(np.full((5, 5), 126), 32, ADAPTIVE)
    assert [compare(case, stops=(stop,))._cells.dtype for stop in (10, 200)] == [np.int32, np.int8]


def test_activity_beyond_all_cells_is_refused():
    def case(activity):
        lattice = np.where(np.random.default_rng(1).random((9, 9)) < 0.3, DEFECTOR, activity)
        return [NEUTRAL._replace(delta=1e-8, alpha=1.0)], ADAPTIVE, 1, initial_state(lattice, 1, ADAPTIVE)

    assert compare(case(ROOM[np.int32]), stops=(1,)).state().lattices.max() > ROOM[np.int32]
    with pytest.raises(OverflowError, match="punishing activity"):
        LanesEngine(*case(MOST_ACTIVITY)).advance(2)


def test_a_single_run_is_not_padded():
    size = 2000
    assert traced_peak(1, size) < 4 * size**2  # two bytes a site, and room for alignment; 4 lanes would take 8


def test_too_many_points_are_refused():
    with pytest.raises(ValueError, match="up to 64"):
        LanesEngine(*random_case(1, 65, 5, ADAPTIVE))


@pytest.mark.parametrize(
    "settings",
    [
        pytest.param({"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}, id="without AVX"),
        pytest.param({"NUMBA_BOUNDSCHECK": "1"}, id="with bounds checks", marks=pytest.mark.slow),
    ],
)
def test_other_machine_code_gives_the_same_bits(settings, tmp_path):
    """The other process saves its results, and the reference that judges them is compiled for this CPU."""
    subprocess.run([sys.executable, __file__, tmp_path / "out.npz"], env=os.environ | settings, check=True)
    with np.load(tmp_path / "out.npz") as theirs:
        np.testing.assert_equal(list(theirs.values()), sample_results(ReferenceEngine))


def sample_results(engine_type):
    results = []
    cases = [(count, size, 8) for count in (1, 32) for size in SIZES] + [(32, 161, 1), (1, 640, 1)]
    for count, size, stop in cases:
        for rules in (ADAPTIVE, STEADY) if size in SIZES else (ADAPTIVE,):
            engine = engine_type(*random_case(size, count, size, rules))
            engine.advance(stop)
            results += [engine.state().lattices, engine.state().extinct, engine.census()]
    return results


if __name__ == "__main__":
    np.savez(sys.argv[1], *sample_results(LanesEngine))
