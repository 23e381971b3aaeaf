"""The lanes engine for a game of formulas.

Only populations that can still change are packed into the cells. So the population of `_lanes[slot]` has that slot of
each vector, and an absorbed one is known by its extinctions alone.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from spatialpgg.engine.population import Census
from spatialpgg.engine.seed_loop import PlaySeeds, SeedLoop
from spatialpgg.engine.state import NEVER, Engine, State
from spatialpgg.engine.vector import aligned_zeros, width_of
from spatialpgg.engine.widths import FORMULA_WIDTHS, width_for
from spatialpgg.errors import Refusal
from spatialpgg.games.formulas.definition import FormulaDefinition
from spatialpgg.games.formulas.imitation import NonFiniteChance
from spatialpgg.games.formulas.lanes.board import CHANCE_NOT_FINITE, PAYOFF_NOT_FINITE
from spatialpgg.games.formulas.lanes.codegen import Known
from spatialpgg.games.formulas.lanes.joined import JoinedEngines
from spatialpgg.games.formulas.lanes.loop import LOOP_STATE, NOT_COUNTED, empty_block, empty_tree, play_rounds
from spatialpgg.games.formulas.lanes.seeds import play_seeds
from spatialpgg.games.formulas.lanes.tables import IN_PAIRS, kernel_tables
from spatialpgg.games.formulas.precision import needs_double
from spatialpgg.model.lattices import Groups

GROUPS_PER_CALL = 2**23  # compiled code ignores Ctrl-C, so return to Python after about this many payoffs from a group
WORTH_REPACKING = 4 * 10**6  # attempts; a shorter run would lose more to loading another width than it gains
CALLS_OF_SEEDS = 8  # a seed loop may take so many times as long, since it loses the seed in which it stops


def formula_engine(
    definition: FormulaDefinition,
    groups: Groups,
    rule: str,
    at_once: bool,
    points: Sequence[tuple[float, ...]],
    seed: int,
    state: State,
) -> Engine:
    """Return an engine that plays each point in the precision that it needs, whatever the other points need."""
    engines, parts = _engines_in_step(definition, groups, rule, at_once, points, seed, state)
    return engines[0] if len(engines) == 1 else JoinedEngines(engines, parts)


def formula_seed_loops(
    definition: FormulaDefinition,
    groups: Groups,
    rule: str,
    at_once: bool,
    points: Sequence[tuple[float, ...]],
    residents: State,
) -> list[SeedLoop]:
    engines, parts = _engines_in_step(definition, groups, rule, at_once, points, 0, residents)
    return [SeedLoop(lanes, engine.as_seed_loop()) for engine, lanes in zip(engines, parts, strict=True)]


def _engines_in_step(
    definition: FormulaDefinition,
    groups: Groups,
    rule: str,
    at_once: bool,
    points: Sequence[tuple[float, ...]],
    seed: int,
    state: State,
) -> tuple[list["FormulaEngine"], list[np.ndarray]]:
    """Return an engine for each set of lanes that can share their vectors, and those sets."""
    needed = needs_double(definition, rule, groups.size, points)
    parts = _lanes_in_step(rule, needed)
    if len(parts) == 1:
        return [FormulaEngine(definition, groups, rule, at_once, points, seed, state, bool(needed[0]))], parts

    engines = []
    for lanes in parts:
        its_points = [points[lane] for lane in lanes.tolist()]
        its_state = State(state.round, state.lattices[lanes], state.extinct[lanes])
        is_precise = bool(needed[lanes[0]])
        engines.append(FormulaEngine(definition, groups, rule, at_once, its_points, seed, its_state, is_precise))
    return engines, parts


def _lanes_in_step(rule: str, is_precise: np.ndarray) -> list[np.ndarray]:
    """Return the sets of lanes that can share their vectors. Under `birth_death` each draws other sites."""
    if rule == "birth_death":
        return list(np.arange(len(is_precise))[:, None])
    return [np.flatnonzero(is_precise == each) for each in np.unique(is_precise)]


class FormulaEngine:
    """Plays all its points in one precision."""

    def __init__(
        self,
        definition: FormulaDefinition,
        groups: Groups,
        rule: str,
        at_once: bool,
        points: Sequence[tuple[float, ...]],
        seed: int,
        state: State,
        is_precise: bool,
    ) -> None:
        self.round = state.round
        self._definition = definition
        self._groups = groups
        self._rule = rule
        self._at_once = at_once
        self._points = np.array(points)
        self._is_precise = is_precise
        self._shape = state.lattices.shape
        self._extinct = state.extinct.copy()
        self._census = np.zeros((len(points), 2 * len(definition.strategies) + 1))
        self._faults = np.zeros(2, np.int64)

        self._loop_state = np.zeros(1, LOOP_STATE)
        self._now = self._loop_state[0]  # a view, which shows what the compiled loop writes
        self._now["seed"] = seed
        self._now["sites"] = groups.sites
        self._now["round"] = state.round

        group_sizes = _group_sizes(groups)
        self._sizes, self._size_class = np.unique(group_sizes, return_inverse=True)
        self._attempts_per_call = _attempts_per_call(group_sizes, rule)
        self._pack(state, np.arange(len(points)))

    def advance(self, until: int) -> None:
        while self.round < until and len(self._lanes):
            further_rounds = 1 + self._attempts_per_call // self._groups.sites
            self._play_until(min(until, self.round + further_rounds))
            if self._should_repack():
                self._repack()
        self.round = max(self.round, until)

    def census(self) -> np.ndarray:
        if len(self._lanes):
            self._census[self._lanes] = self._count_slots()[: len(self._lanes)]
        return self._census.copy()

    def state(self) -> State:
        self._extinct[self._lanes] = self._packed_extinct
        lattices = np.empty((len(self._points), self._groups.sites), np.int8)
        survivor = np.argmax(self._extinct == NEVER, axis=1)  # an absorbed lane has only that strategy
        lattices[:] = survivor[:, None]
        by_slot = self._cells.reshape(-1, self._width).T
        lattices[self._lanes] = by_slot[: len(self._lanes)]
        return State(self.round, lattices.reshape(self._shape), self._extinct.copy())

    def as_seed_loop(self) -> PlaySeeds:
        """Give up the engine for a loop that puts each seed's mutant among the players that it has now."""
        design, width, cells, *others = self._loop.args
        changed = self._faults, self._packed_extinct, self._loop_state
        loop = partial(play_seeds, design, width, cells, tuple(others), *changed, cells.copy())
        budget = CALLS_OF_SEEDS * self._attempts_per_call

        def play(seeds: np.ndarray, mutant_sites: np.ndarray, mutant: int, until: int) -> np.ndarray:
            endings = np.empty((len(seeds), *self._packed_extinct.shape), np.int64)
            ended = loop(seeds, mutant_sites, mutant, until, budget, endings)
            return endings[:ended]

        return play

    # Playing

    def _play_until(self, until: int) -> None:
        """Play whole rounds, up to `until` or until all lanes are absorbed."""
        while self._now["round"] < until and self._now["changing"]:
            self._call_loop(until)
        self.round = int(self._now["round"])

    def _call_loop(self, until: int) -> None:
        self._loop(int(until), self._attempts_per_call)
        self._check_finite(until)

    def _check_finite(self, until: int) -> None:
        if self._faults[PAYOFF_NOT_FINITE]:
            raise Refusal(f"game: by round {until}, a payoff from a large group was not finite")
        if self._faults[CHANCE_NOT_FINITE]:
            raise NonFiniteChance.in_round(self._faults[CHANCE_NOT_FINITE])

    # Packing

    def _should_repack(self) -> bool:
        """Tell whether to drop the absorbed lanes."""
        changing = self._now["changing"]
        if not changing:
            return True
        attempts_since_packing = (self.round - self._packed_at) * self._groups.sites
        return attempts_since_packing >= WORTH_REPACKING and width_for(changing, FORMULA_WIDTHS) < self._width

    def _repack(self) -> None:
        self.census()  # a lane that is dropped keeps this one
        state = self.state()
        can_change = state.extinct[:, -1] == NEVER
        self._pack(state, np.flatnonzero(can_change))

    def _pack(self, state: State, lanes: np.ndarray) -> None:
        """Lay out the given lanes in the fewest slots that hold them. Spare slots repeat the first."""
        self._lanes = lanes
        self._packed_at = self.round
        self._packed_extinct = state.extinct[lanes]
        if not len(lanes):
            return

        self._width = width_for(len(lanes), FORMULA_WIDTHS)
        spare = np.full(self._width - len(lanes), lanes[0])
        lane_of_slot = np.append(lanes, spare)
        by_lane = state.lattices.reshape(len(state.lattices), -1)
        self._cells = aligned_zeros(self._groups.sites * self._width, self._cell_type())
        self._cells.reshape(-1, self._width)[:] = by_lane[lane_of_slot].T

        self._loop = self._bind_loop(self._points[lane_of_slot])
        self._count_slots = Census(self._cells, self._groups, len(self._definition.strategies), self._width)
        self._now["changing"] = NOT_COUNTED
        self._call_loop(self.round)

    def _cell_type(self) -> type:
        """Return a type that also holds the number of members in the largest group."""
        if self._groups.size:
            return np.int8
        return np.int16 if self._sizes[-1] < 2**15 else np.int32

    def _bind_loop(self, points: np.ndarray) -> partial[None]:
        """Return `play_rounds` with the arguments that stay the same until the next packing."""
        design, constants, prices, imitation_terms = kernel_tables(
            self._definition,
            self._rule,
            points,
            size=self._groups.size,
            sizes=self._sizes.tolist(),
            at_once=self._at_once,
            is_precise=self._is_precise,
            mutates=bool(self._points[:, -1].any()),
        )
        counts = aligned_zeros(len(self._cells) * (design.strategies - 1), self._cell_type())
        upcoming = np.zeros(len(self._cells) if design.at_once else self._width, self._cells.dtype)
        words, logistic_noise = empty_block()
        return partial(
            play_rounds,
            Known(design),
            width_of(self._width),
            self._cells,
            counts,
            self._groups.begin,
            self._groups.steps,
            self._size_class,
            constants,
            prices,
            upcoming,
            imitation_terms,
            *empty_tree(self._groups.sites if design.has_births else 0),
            self._faults,
            words,
            logistic_noise,
            self._packed_extinct,
            self._loop_state,
        )


def _group_sizes(groups: Groups) -> np.ndarray:
    """Return the size of the group around each site of a graph, or the one size that a lattice has."""
    if groups.size:
        return np.array([groups.size])
    return np.diff(groups.begin).astype(np.int64)


def _attempts_per_call(group_sizes: np.ndarray, rule: str) -> int:
    size_at_a_neighbour = float((group_sizes**2).sum() / group_sizes.sum())  # a hub is a neighbour more often
    groups_per_attempt = size_at_a_neighbour if rule in IN_PAIRS else size_at_a_neighbour**2
    return max(1, int(GROUPS_PER_CALL / groups_per_attempt))
