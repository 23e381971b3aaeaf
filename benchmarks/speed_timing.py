"""Time an engine and plain C on the same work, in this process."""

import math
import time
from dataclasses import replace
from typing import NamedTuple, cast

import baseline
import numpy as np
from speed_rows import COST_OF_CHANGE, Work

from spatialpgg import Game
from spatialpgg.engine.state import Engine, State
from spatialpgg.engine.widths import WIDTHS
from spatialpgg.games.punishment.parameters import Point
from spatialpgg.games.punishment.state import frozen
from spatialpgg.games.reading import read_game
from spatialpgg.model.run import Run
from spatialpgg.package.shipped_files import example_rules
from spatialpgg.runs.batch_shape import BatchShape
from spatialpgg.runs.cpu import most_lanes
from spatialpgg.runs.request import checked_run

SEED = 1
STRETCHES = 5  # that C plays, where it plays only a share of the work


class CpuSeconds(NamedTuple):
    engine: float
    plain_c: float  # or EGTtools; scaled to the whole work


def time_work(work: Work, repeats: int) -> list[CpuSeconds]:
    """Return the seconds of each repeat, summed over the work's batches."""
    batches = _split_into_batches(work)
    starts = [_prepare(batch) for batch in batches]
    totals = []
    for _ in range(repeats):
        by_batch = [_race(batch, start) for batch, start in zip(batches, starts, strict=True)]
        engine = sum(seconds.engine for seconds in by_batch)
        plain_c = sum(seconds.plain_c for seconds in by_batch)
        totals.append(CpuSeconds(engine, plain_c))
    return totals


def _split_into_batches(work: Work) -> list[Work]:
    """Split the points as a run on one core would."""
    width = most_lanes(BatchShape.of(as_run(work, work.size)))
    batches = []
    for first in range(0, len(work.points), width):
        batches.append(replace(work, points=work.points[first : first + width]))
    return batches


def _prepare(work: Work) -> State:
    """Compile for each number of lanes that may be left, and return the state from which to time."""
    small_size = min(work.size, 200)  # large enough for the same type of cell
    for lanes in WIDTHS:
        if lanes <= len(work.points):
            engine = _new_engine(work, small_size, lanes)
            engine.advance(2)
            engine.census()
    engine = _new_engine(work, work.size, len(work.points))
    engine.advance(work.first_round)
    return engine.state()


def _race(work: Work, start: State) -> CpuSeconds:
    """Let the engine do the whole work, and C its stretches in between."""
    engine = _new_engine(work, work.size, len(work.points), start)
    first_rounds = _first_rounds_of_stretches(work)
    rounds = work.last_round - work.first_round
    attempts = round(work.share * rounds * work.size**2 / len(first_rounds))

    engine_seconds = 0.0
    c_seconds = 0.0
    for stretch, first_round in enumerate(first_rounds):
        engine_seconds += _time_engine(engine, first_round)
        for lattice, point in zip(engine.state().lattices, work.points, strict=True):
            c_seconds += _time_plain_c(work, lattice, engine.round, point, SEED + stretch, attempts)
    engine_seconds += _time_engine(engine, work.last_round)

    if _have_all_frozen(work, engine.state()):
        raise SystemExit(f"all lattices froze, so the engine stopped early and the times do not compare: {work.title}")
    return CpuSeconds(engine_seconds, c_seconds / work.share)


def _first_rounds_of_stretches(work: Work) -> list[int]:
    """Return the rounds at which C takes over the engine's state: the middles of equal parts of the work."""
    if work.share == 1:
        return [work.first_round]
    rounds = work.last_round - work.first_round
    middles = [work.first_round + (part + 0.5) * rounds / STRETCHES for part in range(STRETCHES)]
    return [math.ceil(middle) for middle in middles]  # up errs in favour of C, as a random start grows quieter


def _time_engine(engine: Engine, until: int) -> float:
    began = time.process_time()
    engine.advance(until)
    return time.process_time() - began


def _time_plain_c(work: Work, lattice: np.ndarray, round_: int, point: Point, seed: int, attempts: int) -> float:
    if work.against_egttools:
        import peer  # EGTtools need not be installed for the other rows

        return peer.seconds_to_play(lattice, point.r, point.noise, attempts)
    if work.game == "reward":
        tau = COST_OF_CHANGE if work.imitation else 0
        return baseline.play(lattice, round_, point, False, seed, attempts, game="reward", tau=tau).seconds
    if work.game:
        lattice = lattice - 1  # the rules in Python have 0 for D and 1 for C, and a slab has no activity yet
    is_adaptive = work.punishment == "adaptive"
    return baseline.play(lattice, round_, point, is_adaptive, seed, attempts).seconds


def _have_all_frozen(work: Work, state: State) -> bool:
    if work.game:
        absorbed_since = state.extinct[:, -1]
        return bool((absorbed_since >= 0).all())
    return bool(frozen(state.extinct).all())


def _new_engine(work: Work, size: int, lanes: int, state: State | None = None) -> Engine:
    run = as_run(work, size)
    if state is None:
        state = run.game.initial_state(run, lanes, SEED)
    return run.engine_spec.build(run, run.points[:lanes], SEED, state)


def as_run(work: Work, size: int) -> Run:
    keywords = _game_keywords(work)
    return checked_run(size=size, rounds=1, seed=SEED, start=work.start, snapshots=(), engine=work.engine, **keywords)


def _game_keywords(work: Work) -> dict[str, object]:
    """Return the game and its parameters by their own names. The points differ only in the first parameter."""
    swept = [point.r for point in work.points]
    shared = work.points[0]
    if work.game == "two_player":
        return {"game": work.game, "T": swept, "noise": shared.noise}
    if work.game == "reward":
        shipped = cast(Game, read_game(work.game))
        game = Game(shipped.payoff, shipped.parameters, imitation=work.imitation or None)
        return {"game": game, "r": swept, "benefit": shared.alpha, "cost": shared.delta, "noise": shared.noise}

    parameters = {"r": swept, "alpha": shared.alpha, "delta": shared.delta, "noise": shared.noise}
    if work.game:
        return {"game": example_rules()[work.game], **parameters}
    return {"punishment": work.punishment, **parameters}
