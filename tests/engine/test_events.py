"""The events engine's bookkeeping. Everything here is exact; test_events_distribution.py has the statistics."""

import hashlib
import os
import platform
import subprocess
import sys
from dataclasses import replace

import numba
import numpy as np
import pytest

from spatialpgg.engine.state import NEVER
from spatialpgg.games.punishment import reference
from spatialpgg.games.punishment.census import DEFECTORS, PLAIN, PUNISHERS, census, note_extinctions
from spatialpgg.games.punishment.events import engine as events
from spatialpgg.games.punishment.events.bonds import near_end
from spatialpgg.games.punishment.events.engine import EventsEngine, TiledLattice
from spatialpgg.games.punishment.events.rounds import slots_for
from spatialpgg.games.punishment.events.tiles import TILE
from spatialpgg.games.punishment.events.waiting import BLOCK, PICK, SKIP, draw_hits, logarithm
from spatialpgg.games.punishment.parameters import DEFECTOR, MOST_ACTIVITY, ONCE, READINGS, Point, PunishmentRules
from spatialpgg.games.punishment.starts import initial_lattice
from spatialpgg.games.punishment.state import frozen, initial_state

MODELS = ("adaptive", "steady")
LIVELY = Point(3.9, 0.5, 0.3)  # cooperators and defectors both last
SIZES = (3, 4, 5, 6, 7, 12, 31, 32, 33, 35, 64, 67)  # groups that wrap onto themselves, and rows around a tile's width


def engine_for(lattice, punishment="adaptive", points=(LIVELY,), seed=1):
    rules = PunishmentRules.of(punishment)
    return EventsEngine(points, rules, seed, initial_state(lattice, len(points), rules))


def start(size, punishment, name="random", seed=1):
    return initial_lattice(name, size, punishment, seed)


def after(engine, rounds):
    engine.advance(rounds)
    return engine.state()


def assert_same(one, other):
    assert one.round == other.round
    np.testing.assert_array_equal(one.lattices, other.lattices)
    np.testing.assert_array_equal(one.extinct, other.extinct)


@pytest.mark.parametrize("punishment", MODELS)
@pytest.mark.parametrize(("size", "name"), [(5, "random"), (33, "random"), (70, "slab"), (96, "rough")])
def test_stops_and_restarts_change_no_bit(punishment, size, name):
    lattice = start(size, punishment, name)
    whole = after(engine_for(lattice, punishment), 40)
    chunked, rebuilt = engine_for(lattice, punishment), engine_for(lattice, punishment)
    for until in (0, 1, 2, 5, 5, 6, 17, 39, 40):
        chunked.advance(until)
        chunked.census()
        rebuilt = EventsEngine([LIVELY], PunishmentRules.of(punishment), 1, after(rebuilt, until))
    assert (whole.lattices[0] != lattice).any()
    assert_same(chunked.state(), whole)
    assert_same(rebuilt.state(), whole)


@pytest.mark.parametrize("punishment", MODELS)
def test_pauses_within_a_round_change_no_bit(punishment, monkeypatch):
    whole = after(engine_for(start(50, punishment), punishment), 9)
    clocks, play = [], TiledLattice.play

    def watched(lattice, *arguments):
        play(lattice, *arguments)
        clocks.append(lattice.clock)

    monkeypatch.setattr(events, "HITS_PER_CALL", 1)
    monkeypatch.setattr(TiledLattice, "play", watched)
    assert_same(after(engine_for(start(50, punishment), punishment), 9), whole)
    assert any(clock.attempt > 0 for clock in clocks)


def test_the_batch_changes_no_bit():
    points = (Point(1.0, 1, 0), LIVELY, Point(4.5, 2, 1.8, 0.1))
    together = after(engine_for(start(30, "adaptive"), points=points), 60)
    assert frozen(together.extinct)[0] and not frozen(together.extinct)[1]
    for lane, point in enumerate(points):
        alone = after(engine_for(start(30, "adaptive"), points=[point]), 60)
        np.testing.assert_array_equal(together.lattices[lane], alone.lattices[0])
        np.testing.assert_array_equal(together.extinct[lane], alone.extinct[0])


def test_every_seed_and_round_has_its_own_draws():
    lattice, rules = start(20, "steady"), PunishmentRules.of("steady")
    outcomes = [after(engine_for(lattice, "steady", seed=seed), 1) for seed in (0, 1, 2**32, 2**63 - 1)]
    for round_ in (1, 2**32):
        state = replace(initial_state(lattice, 1, rules), round=round_)
        outcomes.append(after(EventsEngine([LIVELY], rules, 0, state), round_ + 1))
    assert len({outcome.lattices.tobytes() for outcome in outcomes}) == len(outcomes)


def test_states_are_never_altered():
    saved = after(engine_for(start(8, "adaptive")), 1)
    copy = replace(saved, lattices=saved.lattices.copy(), extinct=saved.extinct.copy())
    engine = EventsEngine([Point(1, 1, 0)], PunishmentRules.of("adaptive"), 1, saved)
    handed_out = engine.state()
    assert frozen(after(engine, 500).extinct).all()
    assert_same(saved, copy)
    assert_same(handed_out, copy)


@numba.njit
def literal_hits(lattice, layout, bonds, slots, prices, adaptive, seed, first, hits):
    """Make a block's attempts one after another by the reference's rules, and return how many attempts went by."""
    size = len(lattice)
    block, logistic_noise = np.empty((3, BLOCK), np.uint32), np.empty(BLOCK, np.float32)
    draw_hits(seed, 1, first, BLOCK, slots, 2 * size**2, block, logistic_noise)
    attempts, raised = 0, np.zeros((size, size), np.bool_)
    for n in range(hits):
        attempts += block[SKIP, n] + 1
        if block[PICK, n] // 2 >= len(bonds):
            continue
        i, j, down = near_end(layout, np.int64(bonds[block[PICK, n] // 2]))
        y, x = (i, j), ((i + down) % size, (j + 1 - down) % size)
        if block[PICK, n] % 2:
            x, y = y, x
        of_x, of_y = reference.account(lattice, x), reference.account(lattice, y)
        shares, contributions = np.float32(of_y[0] - of_x[0]), np.float32(of_y[1] - of_x[1])
        costs, fines = np.float32(of_y[2] - of_x[2]), np.float32(of_y[3] - of_x[3])
        if lattice[x] != lattice[y] and reference.imitates(
            shares, contributions, costs, fines, prices, logistic_noise[n]
        ):
            lattice[y] = 0 if adaptive and lattice[y] == DEFECTOR else lattice[x]
            if adaptive and lattice[x] == DEFECTOR:
                reference.raise_witnesses(lattice, raised, y, ONCE)
    return attempts


def active_bonds(players):
    return {(i, j, down) for down in (0, 1) for i, j in np.argwhere(players != np.roll(players, -1, 1 - down)).tolist()}


def blocks_checked_against_literal_hits(players, point, adaptive, seed, blocks):
    """A bond that is listed later in a block is quiet until then, so the literal attempts may use the final list."""
    lattice, unpacked = TiledLattice(players, np.full(3, NEVER), point, adaptive, seed, 0), np.empty_like(players)
    lattice.attempts = 10**9  # the end of a round would replace the list
    for _ in range(blocks):
        clock, slots = lattice.clock, slots_for.py_func(lattice.clock.bonds, 2 * players.size)
        lattice.play(1, 1)
        bonds, hits = lattice.bonds[: lattice.clock.bonds], lattice.clock.hits - clock.hits
        attempts = literal_hits(players, lattice.layout, bonds, slots, point.prices(), adaptive, seed, clock.hits, hits)
        assert lattice.clock.attempt == clock.attempt + attempts
        lattice.unpack(unpacked)
        np.testing.assert_array_equal(unpacked, players)
        yield [(*divmod(bond // 2, lattice.layout.across * TILE), bond % 2) for bond in bonds.tolist()]


@pytest.mark.parametrize("punishment", MODELS)
@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize(("name", "scale"), [("random", 1), ("layers", 1), ("random", MOST_ACTIVITY - 10**5)])
def test_batches_equal_literal_attempts_and_the_list_holds_every_active_bond(punishment, size, name, scale):
    players = start(size, "steady", name).astype(np.int64)
    players[players > 0] = scale
    point, before = Point(3.9, 0.5, 0.3 / scale, 2.0), players.copy()
    for listed in blocks_checked_against_literal_hits(players, point, punishment == "adaptive", 7, 12):
        assert len(set(listed)) == len(listed)
        assert set(listed) >= active_bonds(players)
    assert (players != before).any()


def test_a_distant_defeat_overturns_a_verdict_of_its_batch():
    """With so high a fine, one witness two steps from x decides an attempt five steps from the defeat."""
    for seed in range(150):
        players = start(36, "adaptive", seed=seed).astype(np.int64)
        (listed,) = blocks_checked_against_literal_hits(players, Point(1.0, 0, 100), True, seed, 1)
        assert set(listed) >= active_bonds(players)


@pytest.mark.parametrize("punishment", MODELS)
@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("name", ["random", "slab", "layers"])
def test_census_and_extinctions_equal_plain_counts(punishment, size, name):
    engine, extinct = engine_for(start(size, punishment, name), punishment), np.full(3, NEVER)
    for round_ in range(30):
        state = after(engine, round_)
        (lattice,) = state.lattices
        present = (lattice == DEFECTOR).any(), (lattice == 0).any(), (lattice > 0).any()
        note_extinctions.py_func(extinct, present, punishment == "adaptive", round_)
        assert tuple(engine.census()[0]) == census(lattice)
        np.testing.assert_array_equal(state.extinct[0], extinct)


def test_witnesses_at_the_seam_decay():
    """Witnesses can fill a row's last tile, here of one cell, and then differ from no neighbour that it looks at."""
    lattice, point = np.zeros((33, 33), np.int8), [Point(2, 0.1, 0.1)]
    lattice[::6, -1] = DEFECTOR
    for seed in range(40):
        engine = engine_for(lattice, points=point, seed=seed)
        rebuilt = EventsEngine(point, PunishmentRules.of("adaptive"), seed, after(engine, 1))
        assert_same(after(engine, 4), after(rebuilt, 4))


@pytest.mark.parametrize("size", [4, 33])
def test_activity_decays_where_no_bond_is_active(size):
    engine = engine_for(np.full((size, size), 3))
    assert [after(engine, round_).lattices.max() for round_ in range(8)] == [3, 3, 2, 2, 1, 1, 0, 0]
    assert engine.state().extinct.tolist() == [[0, NEVER, 6]]


@pytest.mark.parametrize(
    ("punishment", "value", "survivor"),
    [("adaptive", DEFECTOR, DEFECTORS), ("adaptive", 0, PLAIN), ("steady", 0, PLAIN), ("steady", 1, PUNISHERS)],
)
def test_a_frozen_lattice_skips_to_the_end(punishment, value, survivor):
    state = after(engine_for(np.full((9, 9), value), punishment), 10**15)
    assert state.round == 10**15
    assert (state.lattices == value).all()
    assert state.extinct[0].tolist() == [NEVER if kind == survivor else 0 for kind in range(3)]


def test_a_run_stops_where_it_freezes():
    point = [Point(1.5, 0.5, 0)]
    state = after(engine_for(start(20, "adaptive"), points=point), 10**15)
    last = state.extinct[0, PLAIN]
    assert (state.lattices == DEFECTOR).all()
    assert (after(engine_for(start(20, "adaptive"), points=point), last - 1).lattices != DEFECTOR).any()
    assert (after(engine_for(start(20, "adaptive"), points=point), last).lattices == DEFECTOR).all()


def test_steady_punishers_drift_after_the_last_defector():
    lattice = np.maximum(start(6, "steady"), 0)
    state = after(engine_for(lattice, "steady"), 10**15)
    assert state.extinct[0, DEFECTORS] == 0 < state.extinct.max()
    assert len(np.unique(state.lattices)) == 1


@pytest.mark.parametrize("activity", [126, 2**15 - 2, MOST_ACTIVITY - 1000])
def test_large_activity_is_kept_whole(activity):
    lattice, point = np.where(start(24, "adaptive") == DEFECTOR, DEFECTOR, np.int64(activity)), [Point(2, 0.5, 0)]
    small = after(engine_for(np.minimum(lattice, 50), points=point), 3).lattices[0].astype(np.int64)
    engine = engine_for(lattice, points=point)
    large = after(engine, 3).lattices[0]
    assert large.max() > activity + 1
    np.testing.assert_array_equal(large, np.where(small > 40, small - 50 + activity, small))  # π is idle at Δ = 0
    assert tuple(engine.census()[0]) == census(large)


def test_activity_beyond_the_limit_is_an_error():
    lattice = np.where(start(24, "adaptive") == DEFECTOR, DEFECTOR, np.int64(MOST_ACTIVITY))
    engine = engine_for(lattice, points=[Point(2, 0.5, 0)])
    with pytest.raises(OverflowError, match="activity"):
        engine.advance(1)
    with pytest.raises(OverflowError, match="activity"):
        engine_for(np.full((5, 5), 2**32))


@pytest.mark.parametrize("reading", READINGS[1:])
def test_other_readings_are_refused_by_name(reading):
    rules = PunishmentRules.of("adaptive", reading)
    with pytest.raises(ValueError, match=f"not {reading}"):
        EventsEngine([LIVELY], rules, 1, initial_state(start(8, "adaptive"), 1, rules))


def test_a_lattice_too_large_to_number_is_refused():
    with pytest.raises(ValueError, match="32001"):
        engine_for(np.broadcast_to(np.int8(0), (32_001, 32_001)))


def test_the_logarithm_is_accurate():
    values = np.concatenate([np.geomspace(2.0**-33, 1, 2000), 1 - np.geomspace(2.0**-33, 0.5, 2000)])
    np.testing.assert_allclose([logarithm.py_func(value) for value in values], np.log(values), rtol=1e-12)


def digest_of_runs():
    digest = hashlib.sha256()
    for punishment in MODELS:
        for size, name in [*((size, "random") for size in SIZES), (97, "slab"), (1030, "diagonal")]:
            engine = engine_for(start(size, punishment, name), punishment, [LIVELY, Point(2.8, 1, 7.4)])
            digest.update(after(engine, 25).lattices.tobytes() + engine.census().tobytes())
    return digest.hexdigest()


WITHOUT_AVX = {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}
WITH_SSE4 = {"NUMBA_CPU_NAME": "nehalem", "NUMBA_CPU_FEATURES": ""}
ON_X86 = pytest.mark.skipif(platform.machine() not in ("x86_64", "AMD64"), reason="names an x86 CPU")


@pytest.mark.slow
@pytest.mark.parametrize(
    "settings",
    [
        pytest.param({**WITHOUT_AVX, "NUMBA_BOUNDSCHECK": "1"}, id="bounds checked, without AVX"),
        pytest.param(WITH_SSE4, id="vectorised without AVX", marks=ON_X86),
    ],
)
def test_other_machine_code_gives_the_same_bits(settings):
    done = subprocess.run([sys.executable, __file__], env=os.environ | settings, capture_output=True, text=True)
    assert done.stdout.strip() == digest_of_runs(), done.stderr


if __name__ == "__main__":
    print(digest_of_runs())
