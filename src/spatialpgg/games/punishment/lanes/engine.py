"""The lanes engine: up to 64 lattices in the lanes of SIMD vectors, each equal to the reference bit for bit."""

from collections.abc import Sequence

import numpy as np

from spatialpgg.engine.state import NEVER, State
from spatialpgg.engine.vector import width_of
from spatialpgg.engine.widths import WIDTHS, width_for
from spatialpgg.games.punishment.lanes.cells import (
    ROOM,
    SPAN,
    band_height,
    cell_type,
    decode,
    empty_cells,
    encode,
    highest_activity,
    in_rows,
    lane_of,
)
from spatialpgg.games.punishment.lanes.kernel import witness_gains
from spatialpgg.games.punishment.lanes.loop import LOOP_STATE, play_rounds
from spatialpgg.games.punishment.lanes.stream import offset_table
from spatialpgg.games.punishment.lanes.whole_lattice import FIELDS, census_scratch, count_lanes
from spatialpgg.games.punishment.parameters import MOST_ACTIVITY, UNLESS_SPREAD, Point, PunishmentRules
from spatialpgg.games.punishment.state import activity_overflow, frozen

ATTEMPTS_PER_CALL = 2**21  # compiled code ignores Ctrl-C, so return to Python often
WORTH_REPACKING = 10**6  # attempts; a shorter run would lose more to loading another width than it gains


class LanesEngine:
    def __init__(self, points: Sequence[Point], rules: PunishmentRules, seed: int, state: State) -> None:
        if len(points) > WIDTHS[-1]:
            raise ValueError(f"one engine takes up to {WIDTHS[-1]} points, not {len(points)}")
        self.round = state.round
        self._prices = np.array([point.prices() for point in points])
        self._rules, self._size = rules, state.lattices.shape[-1]
        self._census = np.zeros((len(points), FIELDS), np.int64)
        self._extinct = state.extinct.copy()
        self._loop_state = np.zeros(1, LOOP_STATE)
        self._now = now = self._loop_state[0]
        now["seed"], now["round"], now["gains"] = seed, state.round, witness_gains(self._size, rules)
        now["adaptive"], now["decay"], now["skip_equal"] = rules.adaptive, rules.decay, True
        self._pack(state, np.arange(len(points)))

    def advance(self, until: int) -> None:
        while self.round < until and len(self._lanes):
            pairs = self.round // 2 + 1 + ATTEMPTS_PER_CALL // 4 // self._size**2
            self._play(min(until, 2 * pairs))
            if self.round % 2 == 0 and self._should_repack():  # only then has a frozen lane no marks left
                self.census()
                state = self.state()
                self._pack(state, np.flatnonzero(~frozen(state.extinct)))
        self.round = max(self.round, until)

    def census(self) -> np.ndarray:
        if len(self._lanes):
            shape = self._size, len(self._width)
            count_lanes(in_rows(self._cells, *shape), *shape, *self._scratch, self._lanes, self._census)
        return self._census.copy()

    def state(self) -> State:
        lanes, size = len(self._prices), self._size
        self._extinct[self._lanes] = self._packed_extinct
        lattices = np.empty((lanes, size, size), np.int8 if self._now["most"] <= np.iinfo(np.int8).max else np.int32)
        lattices[:] = np.argmax(self._extinct == NEVER, axis=1)[:, None, None] - 1  # a frozen lane is all of one kind
        shapes = self._rules.mark_shapes((size, size))
        marks = {name: np.zeros((lanes, *shape), bool) for name, shape in shapes.items()}
        for slot, lane in enumerate(self._lanes):
            decode(lane_of(self._cells, size, slot), lattices[lane])
            if self._spreads is not None:
                marks["spread"][lane] = self._spreads[slot]
            if self._marks is not None:
                marks["raised"][lane] = lane_of(self._marks, size, slot).reshape(size, size)
        return State(self.round, lattices, self._extinct.copy(), marks)

    def _pack(self, state: State, lanes: np.ndarray) -> None:
        """Lay out the given lanes, in the fewest and narrowest cells that hold them."""
        self._lanes, self._packed_at, self._packed_extinct = lanes, self.round, state.extinct[lanes]
        if not len(lanes):
            return
        width = width_for(len(lanes), WIDTHS)
        band = band_height(self._size, width)
        self._now["in_bands"] = band > 1
        self._width, self._offsets = width_of(width), offset_table(self._size, width, band)
        self._price_rows = np.ones((4, width), np.float32)
        self._price_rows[:, : len(lanes)] = self._prices[lanes].T
        self._marks = self._interleave(state.marks["raised"], np.int8) if "raised" in state.marks else None
        self._spreads = None
        if self._rules.decay == UNLESS_SPREAD:
            self._spreads = np.zeros(SPAN, np.int8)
            self._spreads[: len(lanes)] = state.marks["spread"][lanes]
        self._adopt(self._interleave(state.lattices, self._cell_type(state.lattices.max())))
        self._call(self.round)  # to note the extinctions

    def _interleave(self, lattices: np.ndarray, kind: type) -> np.ndarray:
        cells = empty_cells(self._size, len(self._width), kind)
        for slot, lane in enumerate(self._lanes):
            bands = lane_of(cells, self._size, slot)
            bands[:] = lattices[lane].reshape(bands.shape)
        return cells

    def _adopt(self, cells: np.ndarray) -> None:
        encode(cells)
        self._cells, self._now["most"] = cells, ROOM[cells.dtype.type]
        self._scratch = census_scratch(cells, self._size, len(self._width))

    def _play(self, until: int) -> None:
        """Play whole rounds, up to `until` or until all lanes are frozen."""
        while self._call(until) or self._now["attempt"]:
            pass
        self.round = int(self._now["round"])

    def _call(self, until: int) -> bool:
        """Return whether the cells had to be widened."""
        overflows = play_rounds(
            *(self._cells, self._marks, self._spreads, self._packed_extinct, self._width),
            *(self._offsets, self._price_rows, self._loop_state, until, ATTEMPTS_PER_CALL),
        )
        if overflows:
            wider = empty_cells(self._size, len(self._width), self._cell_type(highest_activity(self._cells)))
            decode(self._cells, wider)
            self._adopt(wider)
        return overflows

    def _should_repack(self) -> bool:
        """Frozen lanes are dropped, and wide cells become narrow again once π has fallen well."""
        changing = self._now["changing"]
        if changing == 0:
            return True
        if (self.round - self._packed_at) * self._size**2 < WORTH_REPACKING:
            return False
        if width_for(changing, WIDTHS) < len(self._width):
            return True
        fastest = self._cell_type(0)
        return self._cells.dtype != fastest and 2 * highest_activity(self._cells) < ROOM[fastest]

    def _cell_type(self, activity: int) -> type:
        if activity > MOST_ACTIVITY:
            raise activity_overflow()
        return cell_type(int(activity), self._size, len(self._width))
