"""Round 0 of a run. A contest and a settled start are made of the ends of other runs, which are played first."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from spatialpgg.engine.partial_run import PartialRun
from spatialpgg.engine.state import NEVER, State
from spatialpgg.model.contest_names import alone, is_grown, sides_in
from spatialpgg.model.domains import grown_half
from spatialpgg.model.mixtures import left_half
from spatialpgg.model.run import Run
from spatialpgg.model.settled_names import is_settled, read_settled


def settling_runs(run: Run) -> list[Run]:
    """Return the runs from whose ends a run with one seed begins. Most starts need none."""
    if _is_contest(run):
        left_members, right_members, rounds = sides_in(str(run.start))
        return [_settling(run, alone(members), rounds) for members in (left_members, right_members)]
    if is_settled(run.start):
        start = read_settled(str(run.start))
        distinct, _ = _points_elsewhere(run)
        return [_settling(run.only(distinct, run.seeds[0]), start.first_start, start.rounds)]
    return []


def first_state(run: Run, settled: Sequence[PartialRun]) -> State:
    """Return round 0 of a run with one seed. `settled` holds its `settling_runs`, played to their ends."""
    if _is_contest(run):
        return _side_by_side(run, *settled)
    if is_settled(run.start):
        _, lanes = _points_elsewhere(run)
        return _begun_anew(settled[0], np.array(lanes))
    return run.game.initial_state(run, len(run.points), run.seeds[0])


def _is_contest(run: Run) -> bool:
    return isinstance(run.start, str) and run.start.startswith("contest")


def _settling(run: Run, start: str, rounds: int) -> Run:
    return replace(run, start=start, rounds=rounds, snapshots=(), mean_of_all_rounds=False, payoffs=False)


def _points_elsewhere(run: Run) -> tuple[list[tuple[float, ...]], list[int]]:
    """Return the points at which the lattices settle, and which of those each of its points takes. Most share one."""
    start = read_settled(str(run.start))
    place = run.game.axes.index(start.axis)
    elsewhere = [(*point[:place], start.value, *point[place + 1 :]) for point in run.points]
    distinct = list(dict.fromkeys(elsewhere))
    return distinct, [distinct.index(point) for point in elsewhere]


def _side_by_side(run: Run, on_the_left: PartialRun, on_the_right: PartialRun) -> State:
    """Join the left half of one settled mixture to the right half of another."""
    lanes = np.arange(len(run.points))
    left = _begun_anew(on_the_left, lanes)
    right = _begun_anew(on_the_right, lanes)

    is_left = _left_side(run)
    lattices = np.where(is_left, left.lattices, right.lattices)
    traits = None
    if left.traits is not None and right.traits is not None:
        traits = np.where(is_left[..., None], left.traits, right.traits)
    return replace(left, lattices=lattices, traits=traits)


def _left_side(run: Run) -> np.ndarray:
    if not is_grown(str(run.start)):
        return left_half(run.lattice, run.size)
    seed = run.seeds[0]
    return grown_half(run.on_graph_of(seed).groups, seed).reshape(run.shape)


def _begun_anew(settled: PartialRun, lanes: np.ndarray) -> State:
    """Return these lattices as round 0, which remembers nothing of the rounds before."""
    end = settled.state_of((lanes, 0))
    marks = {name: np.zeros_like(flags) for name, flags in end.marks.items()}
    return State(0, end.lattices, np.full_like(end.extinct, NEVER), marks, end.traits)
