"""The lanes engine: up to 32 lattices in the lanes of SIMD vectors, each equal to the reference bit for bit."""

from collections.abc import Sequence

import numpy as np

from spatialpgg.engine import kernel, sweeps
from spatialpgg.engine.state import MOST_ACTIVITY, State, activity_overflow, frozen
from spatialpgg.engine.stream import offset_table
from spatialpgg.engine.vector import width_of
from spatialpgg.model.parameters import UNLESS_RAISED, UNLESS_SPREAD, Point, Rules

WIDTHS = (1, 4, 8, 16, 32)  # each is compiled when first needed
ATTEMPTS_PER_CALL = 2**22  # compiled code ignores Ctrl-C, so return to Python often
WORTH_REPACKING = 10**7  # attempts; a shorter run would lose more to compiling another width than it gains
CACHE_BYTES = 2**20  # a lattice beyond this is fetched ahead
SELDOM = 0.25  # skipping pays while at most this share of attempts is left to do

ROOM = {np.int8: kernel.MOST_IN_A_BYTE, np.int32: MOST_ACTIVITY}  # the highest π for each type of cell


class LanesEngine:
    def __init__(self, points: Sequence[Point], rules: Rules, seed: int, state: State) -> None:
        self.round = state.round
        self._prices = np.array([point.prices() for point in points])
        self._rules, self._seed, self._size = rules, seed, state.lattices.shape[-1]
        self._gains = kernel.witness_gains(self._size, rules)
        self._census = np.zeros((len(points), sweeps.FIELDS), np.int64)
        self._extinct = state.extinct.copy()
        self._pack(state, np.arange(len(points)))

    def advance(self, until: int) -> None:
        while self.round < until and len(self._lanes):
            self._play_round()
            if self.round % 2 == 0 and self._should_repack():  # the marks are clear after an even round
                self.census()
                state = self.state()
                self._pack(state, np.flatnonzero(~frozen(state.extinct)))
        self.round = max(self.round, until)

    def census(self) -> np.ndarray:
        if len(self._lanes):
            self._census[self._lanes] = sweeps.count_lanes(self._cells, self._size, self._width)[: len(self._lanes)]
        return self._census.copy()

    def state(self) -> State:
        lanes, size = len(self._prices), self._size
        self._extinct[self._lanes] = self._packed_extinct
        lattices = np.empty((lanes, size, size), self._cells.dtype)
        lattices[:] = np.argmax(self._extinct < 0, axis=1)[:, None, None] - 1  # a frozen lane is all of one kind
        self._unpack(self._cells, lattices)
        spread, raised = np.zeros(lanes, bool), None
        if self._rules.decay == UNLESS_SPREAD:
            spread[self._lanes] = self._spreads[: len(self._lanes)]
        if self._rules.decay == UNLESS_RAISED:
            raised = np.zeros(lattices.shape, bool)
            self._unpack(self._marks, raised)
        return State(self.round, lattices, self._extinct.copy(), spread, raised)

    def _pack(self, state: State, lanes: np.ndarray) -> None:
        """Lay out the given lanes, in the fewest and narrowest cells that hold them."""
        self._lanes, self._width, self._packed_at = lanes, _width_for(len(lanes)), self.round
        self._packed_extinct = state.extinct[lanes]
        kind = np.int8 if state.lattices.max() <= ROOM[np.int8] else np.int32
        self._cells = self._interleave(state.lattices, kind)
        self._marks = np.zeros(0, np.int8) if state.raised is None else self._interleave(state.raised, np.int8)
        self._spreads = np.zeros(self._width, np.int8)
        self._spreads[: len(lanes)] = state.spread[lanes]
        self._price_rows = np.ones((4, self._width), np.float32)
        self._price_rows[:, : len(lanes)] = self._prices[lanes].T
        self._offsets = offset_table(self._size, self._width)
        self._tactics = kernel.Tactics(True, True, self._cells.nbytes > CACHE_BYTES)
        self._find_extinctions()

    def _interleave(self, lattices: np.ndarray, kind: type) -> np.ndarray:
        """Spare lanes hold plain cooperators only, where nothing ever happens."""
        cells = _aligned_zeros(self._size**2 * self._width + sweeps.SPAN, kind)
        for slot, lane in enumerate(self._lanes):
            self._slot(cells, slot)[:] = lattices[lane]
        return cells

    def _unpack(self, cells: np.ndarray, lattices: np.ndarray) -> None:
        for slot, lane in enumerate(self._lanes):
            lattices[lane] = self._slot(cells, slot)

    def _slot(self, cells: np.ndarray, slot: int) -> np.ndarray:
        return cells[: -sweeps.SPAN].reshape(self._size, self._size, self._width)[..., slot]

    def _play_round(self) -> None:
        self.round += 1
        done, attempts, most = 0, self._size**2, ROOM[self._cells.dtype.type]
        while done < attempts:
            first = done
            done, contests, defeats, overflows = kernel.play_attempts(
                *(self._cells, self._marks, self._spreads, width_of(self._width), self._offsets, self._price_rows),
                *(self._gains, self._rules, self._tactics, most, self._seed, self.round),
                *(first, min(first + ATTEMPTS_PER_CALL, attempts)),
            )
            skips = contests < SELDOM * (done - first), defeats < SELDOM * contests
            self._tactics = kernel.Tactics(*skips, self._tactics.fetch_ahead)
            if overflows:
                most = self._widen()
        sweeps.decay(self._cells, self._marks, self._spreads, self._rules, self.round)
        self._find_extinctions()

    def _widen(self) -> int:
        if self._cells.dtype == np.int32:
            raise activity_overflow()
        narrow, self._cells = self._cells, _aligned_zeros(len(self._cells), np.int32)
        self._cells[:] = narrow
        return ROOM[np.int32]

    def _find_extinctions(self) -> None:
        self._changing = sweeps.find_extinctions(
            self._cells, self._packed_extinct, self._width, self._rules.adaptive, self.round
        )

    def _should_repack(self) -> bool:
        """Frozen lanes are dropped, and wide cells become bytes again once π has fallen well."""
        if self._changing == 0:
            return True
        if (self.round - self._packed_at) * self._size**2 < WORTH_REPACKING:
            return False
        can_narrow = self._cells.dtype == np.int32 and self._cells.max() < ROOM[np.int8] // 2
        return can_narrow or _width_for(self._changing) < self._width


def _width_for(lanes: int) -> int:
    return next(width for width in WIDTHS if width >= lanes)


def _aligned_zeros(count: int, kind: type) -> np.ndarray:
    """Begin on a cache line, so that no site straddles two."""
    length = count * np.dtype(kind).itemsize
    raw = np.zeros(length + 64, np.int8)
    return raw[-raw.ctypes.data % 64 :][:length].view(kind)
