"""The lanes engine: up to 64 lattices in the lanes of SIMD vectors, each equal to the reference bit for bit.

Only lattices that can still change are packed into the cells. So the lattice of `_lanes[slot]` has that slot of each
vector, and a frozen one is known by its extinctions alone.
"""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from spatialpgg.engine.seed_loop import PlaySeeds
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
from spatialpgg.games.punishment.lanes.seeds import play_seeds
from spatialpgg.games.punishment.lanes.stream import offset_table
from spatialpgg.games.punishment.lanes.whole_lattice import FIELDS, census_scratch, count_lanes
from spatialpgg.games.punishment.parameters import DEFECTOR, MOST_ACTIVITY, UNLESS_SPREAD, Point, PunishmentRules
from spatialpgg.games.punishment.state import activity_overflow, frozen

ATTEMPTS_PER_CALL = 2**21  # compiled code ignores Ctrl-C, so return to Python often
WORTH_REPACKING = 10**6  # attempts; a shorter run would lose more to loading another width than it gains


class _LoopArguments(NamedTuple):
    """Those that `play_rounds` and `play_seeds` begin with."""

    cells: np.ndarray
    marks: np.ndarray | None
    spreads: np.ndarray | None
    extinct: np.ndarray
    width: tuple
    offsets: np.ndarray
    price_rows: np.ndarray
    loop_state: np.ndarray


class LanesEngine:
    def __init__(self, points: Sequence[Point], rules: PunishmentRules, seed: int, state: State) -> None:
        if len(points) > WIDTHS[-1]:
            raise ValueError(f"one engine takes up to {WIDTHS[-1]} points, not {len(points)}")
        self.round = state.round
        self._rules = rules
        self._size = state.lattices.shape[-1]
        self._prices = np.array([point.prices() for point in points])
        self._census = np.zeros((len(points), FIELDS), np.int64)
        self._extinct = state.extinct.copy()

        self._loop_state = np.zeros(1, LOOP_STATE)
        self._now = self._loop_state[0]  # a view, which shows what the compiled loop writes
        self._now["seed"] = seed
        self._now["round"] = state.round
        self._now["gains"] = witness_gains(self._size, rules)
        self._now["adaptive"] = rules.adaptive
        self._now["decay"] = rules.decay
        self._now["skip_equal"] = True
        self._pack(state, np.arange(len(points)))

    def advance(self, until: int) -> None:
        while self.round < until and len(self._lanes):
            further_pairs = 1 + ATTEMPTS_PER_CALL // 4 // self._size**2
            even_round = 2 * (self.round // 2 + further_pairs)
            self._play_until(min(until, even_round))
            if self.round % 2 == 0 and self._should_repack():  # only then has a frozen lane no marks left
                self._repack()
        self.round = max(self.round, until)

    def census(self) -> np.ndarray:
        if len(self._lanes):
            width = len(self._width)
            cells = in_rows(self._cells, self._size, width)
            count_lanes(cells, self._size, width, *self._scratch, self._lanes, self._census)
        return self._census.copy()

    def state(self) -> State:
        self._extinct[self._lanes] = self._packed_extinct
        return State(self.round, self._unpack_lattices(), self._extinct.copy(), self._unpack_marks())

    def as_seed_loop(self) -> PlaySeeds:
        """Give up the engine for a loop that puts each seed's mutant among the players that it has now."""
        loop = partial(play_seeds, *self._loop_arguments(), self._cells.copy())

        def play(seeds: np.ndarray, mutant_sites: np.ndarray, mutant: int, until: int) -> np.ndarray:
            cell = np.array([mutant], self._cells.dtype)
            encode(cell)
            endings = np.empty((len(seeds), *self._packed_extinct.shape), np.int64)
            ended = loop(seeds, mutant_sites, cell.item(), until, 2 * ATTEMPTS_PER_CALL, endings)
            return endings[:ended]

        return play

    # Playing

    def _play_until(self, until: int) -> None:
        """Play whole rounds, up to `until` or until all lanes are frozen."""
        while True:
            was_widened = self._call_loop(until)
            is_within_a_round = self._now["attempt"] != 0
            if not was_widened and not is_within_a_round:
                break
        self.round = int(self._now["round"])

    def _call_loop(self, until: int) -> bool:
        """Call the compiled loop once. Return whether it stopped because the cells had to be widened."""
        overflows = play_rounds(*self._loop_arguments(), until, ATTEMPTS_PER_CALL)
        if overflows:
            self._widen_cells()
        return overflows

    def _loop_arguments(self) -> _LoopArguments:
        return _LoopArguments(
            self._cells,
            self._marks,
            self._spreads,
            self._packed_extinct,
            self._width,
            self._offsets,
            self._price_rows,
            self._loop_state,
        )

    def _widen_cells(self) -> None:
        wider_type = self._cell_type(highest_activity(self._cells))
        wider = empty_cells(self._size, len(self._width), wider_type)
        decode(self._cells, wider)
        self._adopt_cells(wider)

    # Packing

    def _should_repack(self) -> bool:
        """Tell whether to drop frozen lanes, or to make wide cells narrow again since π has fallen well."""
        changing = self._now["changing"]
        if changing == 0:
            return True
        attempts_since_packing = (self.round - self._packed_at) * self._size**2
        if attempts_since_packing < WORTH_REPACKING:
            return False
        if width_for(changing, WIDTHS) < len(self._width):
            return True
        fastest = self._cell_type(0)
        return self._cells.dtype != fastest and 2 * highest_activity(self._cells) < ROOM[fastest]

    def _repack(self) -> None:
        self.census()  # a lane that is dropped keeps this one
        state = self.state()
        self._pack(state, np.flatnonzero(~frozen(state.extinct)))

    def _pack(self, state: State, lanes: np.ndarray) -> None:
        """Lay out the given lanes, in the fewest and narrowest cells that hold them."""
        self._lanes = lanes
        self._packed_at = self.round
        self._packed_extinct = state.extinct[lanes]
        if not len(lanes):
            return

        width = width_for(len(lanes), WIDTHS)
        band = band_height(self._size, width)
        self._now["in_bands"] = band > 1
        self._width = width_of(width)
        self._offsets = offset_table(self._size, width, band)
        self._price_rows = np.ones((self._prices.shape[1], width), np.float32)
        self._price_rows[:, : len(lanes)] = self._prices[lanes].T

        self._pack_marks(state)
        narrowest_type = self._cell_type(state.lattices.max())
        self._adopt_cells(self._interleave(state.lattices, narrowest_type))
        self._call_loop(self.round)  # to note the extinctions

    def _pack_marks(self, state: State) -> None:
        self._marks: np.ndarray | None = None
        if "raised" in state.marks:
            self._marks = self._interleave(state.marks["raised"], np.int8)
        self._spreads: np.ndarray | None = None
        if self._rules.decay == UNLESS_SPREAD:
            self._spreads = np.zeros(SPAN, np.int8)
            self._spreads[: len(self._lanes)] = state.marks["spread"][self._lanes]

    def _interleave(self, lattices: np.ndarray, kind: type) -> np.ndarray:
        cells = empty_cells(self._size, len(self._width), kind)
        for slot, lane in enumerate(self._lanes):
            bands = lane_of(cells, self._size, slot)
            bands[:] = lattices[lane].reshape(bands.shape)
        return cells

    def _adopt_cells(self, cells: np.ndarray) -> None:
        """Play on in these cells, which are not yet encoded."""
        encode(cells)
        self._cells = cells
        self._now["most"] = ROOM[cells.dtype.type]
        self._scratch = census_scratch(cells, self._size, len(self._width))

    def _cell_type(self, activity: int) -> type:
        if activity > MOST_ACTIVITY:
            raise activity_overflow()
        return cell_type(int(activity), self._size, len(self._width))

    # Unpacking

    def _unpack_lattices(self) -> np.ndarray:
        fits_a_byte = self._now["most"] <= np.iinfo(np.int8).max
        lattices = np.empty((len(self._prices), self._size, self._size), np.int8 if fits_a_byte else np.int32)

        surviving_kind = np.argmax(self._extinct == NEVER, axis=1)  # a frozen lane is all of that one
        lattices[:] = surviving_kind[:, None, None] + DEFECTOR
        for slot, lane in enumerate(self._lanes):
            decode(lane_of(self._cells, self._size, slot), lattices[lane])
        return lattices

    def _unpack_marks(self) -> dict[str, np.ndarray]:
        size = self._size
        marks = {}
        for name, shape in self._rules.mark_shapes((size, size)).items():
            marks[name] = np.zeros((len(self._prices), *shape), bool)
        for slot, lane in enumerate(self._lanes):
            if self._spreads is not None:
                marks["spread"][lane] = self._spreads[slot]
            if self._marks is not None:
                marks["raised"][lane] = lane_of(self._marks, size, slot).reshape(size, size)
        return marks
