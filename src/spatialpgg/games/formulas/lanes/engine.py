"""The lanes engine for a game of formulas."""

from collections.abc import Sequence

import numpy as np

from spatialpgg.engine.population import Census
from spatialpgg.engine.state import NEVER, Engine, State
from spatialpgg.engine.vector import aligned_zeros, width_of
from spatialpgg.engine.widths import FORMULA_WIDTHS, width_for
from spatialpgg.errors import Refusal
from spatialpgg.games.formulas.definition import RULES, FormulaDefinition
from spatialpgg.games.formulas.lanes.board import TERMS, Design
from spatialpgg.games.formulas.lanes.codegen import Known
from spatialpgg.games.formulas.lanes.loop import LOOP_STATE, empty_block, play_rounds
from spatialpgg.games.formulas.lanes.shortcut import is_linear, margin_and_weights, shortcut_formulas
from spatialpgg.games.formulas.ties import needs_double, precise_payoffs
from spatialpgg.model.lattices import Groups

IN_PAIRS = ("fermi", "proportional")
GROUPS_PER_CALL = 2**23  # compiled code ignores Ctrl-C, so return to Python after about this many payoffs from a group
WORTH_REPACKING = 4 * 10**6  # attempts; a shorter run would lose more to loading another width than it gains


def formula_engine(
    game: FormulaDefinition, groups: Groups, rule: str, points: Sequence[tuple[float, ...]], seed: int, state: State
) -> Engine:
    """Return an engine that plays each point in the precision that it needs, whatever the other points need."""
    needed = needs_double(game, rule, groups.size, points)
    if needed.all() or not needed.any():
        return FormulaEngine(game, groups, rule, points, seed, state, bool(needed[0]))
    parts = []
    for is_precise in (False, True):
        lanes = np.flatnonzero(needed == is_precise)
        its_points = [points[lane] for lane in lanes.tolist()]
        its_state = State(state.round, state.lattices[lanes], state.extinct[lanes])
        parts.append(FormulaEngine(game, groups, rule, its_points, seed, its_state, is_precise))
    return _InTwoPrecisions(parts, needed)


class _InTwoPrecisions:
    def __init__(self, parts: Sequence[Engine], is_precise: np.ndarray) -> None:
        self.round = parts[0].round
        self._parts = parts
        self._place_of_lane = is_precise.argsort(kind="stable").argsort()

    def advance(self, until: int) -> None:
        for part in self._parts:
            part.advance(until)
        self.round = self._parts[0].round

    def census(self) -> np.ndarray:
        return self._joined([part.census() for part in self._parts])

    def state(self) -> State:
        states = [part.state() for part in self._parts]
        lattices = self._joined([state.lattices for state in states])
        extinct = self._joined([state.extinct for state in states])
        return State(self.round, lattices, extinct)

    def _joined(self, arrays: Sequence[np.ndarray]) -> np.ndarray:
        return np.concatenate(arrays)[self._place_of_lane]


class FormulaEngine:
    def __init__(
        self,
        game: FormulaDefinition,
        groups: Groups,
        rule: str,
        points: Sequence[tuple[float, ...]],
        seed: int,
        state: State,
        is_precise: bool,
    ) -> None:
        self._is_precise = is_precise
        self.round, self._shape = state.round, state.lattices.shape
        self._game, self._groups, self._rule, self._points = game, groups, rule, np.array(points)
        self._extinct = state.extinct.copy()
        self._census = np.zeros((len(points), 2 * len(game.strategies) + 1))
        self._loop_state, self._overflow = np.zeros(1, LOOP_STATE), np.zeros(1, np.int64)
        self._now = now = self._loop_state[0]
        now["seed"], now["sites"], now["round"] = seed, groups.sites, state.round
        sizes = np.array([groups.size]) if groups.size else np.diff(groups.begin).astype(np.int64)
        self._sizes, self._size_class = np.unique(sizes, return_inverse=True)
        work = float((sizes**2).sum() / sizes.sum()) ** (1 if rule in IN_PAIRS else 2)
        self._budget = max(1, int(GROUPS_PER_CALL / work))
        self._pack(state, np.arange(len(points)))

    def advance(self, until: int) -> None:
        while self.round < until and len(self._lanes):
            stop = min(until, self.round + 1 + self._budget // self._groups.sites)
            while self._now["round"] < stop and self._now["changing"]:
                self._call(stop)
            self.round, changing = int(self._now["round"]), self._now["changing"]
            is_due = (self.round - self._packed_at) * self._groups.sites >= WORTH_REPACKING
            if not changing or (is_due and width_for(changing, FORMULA_WIDTHS) < self._width):
                self.census()
                state = self.state()
                self._pack(state, np.flatnonzero(state.extinct[:, -1] == NEVER))
        self.round = max(self.round, until)

    def census(self) -> np.ndarray:
        if len(self._lanes):
            self._census[self._lanes] = self._count()[: len(self._lanes)]
        return self._census.copy()

    def state(self) -> State:
        self._extinct[self._lanes] = self._packed_extinct
        lattices = np.empty((len(self._points), self._groups.sites), np.int8)
        lattices[:] = np.argmax(self._extinct == NEVER, axis=1)[:, None]  # an absorbed lane has one strategy
        lattices[self._lanes] = self._cells.reshape(-1, self._width)[:, : len(self._lanes)].T
        return State(self.round, lattices.reshape(self._shape), self._extinct.copy())

    def _pack(self, state: State, lanes: np.ndarray) -> None:
        """Lay out the given lanes in the fewest that hold them. Spare ones repeat the first."""
        self._lanes, self._packed_at, self._packed_extinct = lanes, self.round, state.extinct[lanes]
        if not len(lanes):
            return
        groups, strategies = self._groups, len(self._game.strategies)
        self._width = width = width_for(len(lanes), FORMULA_WIDTHS)
        slots = np.append(lanes, np.full(width - len(lanes), lanes[0]))
        kind = np.int8 if groups.size else np.int16 if self._sizes[-1] < 2**15 else np.int32
        self._cells = aligned_zeros(groups.sites * width, kind)
        self._cells.reshape(-1, width)[:] = state.lattices.reshape(len(state.lattices), -1)[slots].T
        design, constants, prices = self._tables(self._points[slots])
        counts = aligned_zeros(groups.sites * (strategies - 1) * width, kind)
        upcoming = np.zeros(len(self._cells) if design.at_once else width, kind)
        self._arguments = (
            *(Known(design), width_of(width), self._cells, counts, groups.begin, groups.steps, self._size_class),
            *(constants, prices, upcoming, self._overflow, *empty_block(), self._packed_extinct),
        )
        self._count, self._now["changing"] = Census(self._cells, groups, strategies, width), -1
        self._call(self.round)

    def _tables(self, points: np.ndarray) -> tuple[Design, np.ndarray, np.ndarray]:
        payoffs = precise_payoffs(self._game) if self._is_precise else self._game.payoffs
        count, size, own = len(self._game.strategies), self._groups.size, self._game.groups == "own"
        constants: np.ndarray = np.zeros((len(self._sizes), TERMS + len(payoffs.terms), len(points)), payoffs.precision)
        for rows, each in zip(constants, self._sizes.tolist(), strict=True):
            rows[TERMS:] = payoffs.constants(points, each)
            rows[:TERMS] = payoffs.extremes(rows[TERMS:], each, count) if self._rule == "proportional" else 0
        prices: np.ndarray = points[:, -2:].T.astype(np.float32).astype(payoffs.precision, order="C")
        is_plain_fermi = self._rule == "fermi" and not self._is_precise
        if has_shortcut := bool(size) and is_plain_fermi and all(map(is_linear, payoffs.formulas)):
            with np.errstate(all="ignore"):
                weights = margin_and_weights(payoffs.formulas, constants[0, TERMS:], size, 1 if own else size)
            prices = np.concatenate([prices, weights])
        design = Design(
            payoffs.formulas[:count], payoffs.formulas[count:], self._is_precise,
            shortcut_formulas(count), has_shortcut, count, size, own,
            rule=RULES.index(self._rule), in_pairs=self._rule in IN_PAIRS, at_once=self._rule == "best",
            mutates=bool(self._points[:, -1].any()), width=len(points), rows=constants.shape[1],
        )  # fmt: skip
        return design, constants, prices

    def _call(self, until: int) -> None:
        play_rounds(*self._arguments, self._loop_state, int(until), self._budget)
        if self._overflow[0]:
            raise Refusal(f"game: by round {until}, a payoff from a large group was not finite")
