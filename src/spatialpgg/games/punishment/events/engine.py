"""The events engine: one lattice after another, with time spent only where two neighbours differ.

It has the reference's distribution, but other bits. They follow from the lattice, the seed and the round alone.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from spatialpgg.engine.state import State
from spatialpgg.games.punishment.census import LatticeCounts
from spatialpgg.games.punishment.events.bonds import STRETCH, count_from_bonds
from spatialpgg.games.punishment.events.rounds import Clock, play
from spatialpgg.games.punishment.events.spec import EVENTS
from spatialpgg.games.punishment.events.tiles import ONE_PI, PLAIN_CELL, SHIFT, TILE, TILES_AT_ONCE, Tiling
from spatialpgg.games.punishment.parameters import MOST_ACTIVITY, Point, PunishmentRules
from spatialpgg.games.punishment.state import activity_overflow

HITS_PER_CALL = 2**23  # compiled code ignores Ctrl-C, so return to Python often
CELLS_PER_BAND = 2**18  # lattices are converted a band of rows at a time, to keep temporary arrays small
FEWEST_ROWS = 5  # a hit that waits for its turn reads so many, however small the lattice is
NOT_LISTED = -1  # as the length of the list of bonds, before the first survey


class EventsEngine:
    def __init__(self, points: Sequence[Point], rules: PunishmentRules, seed: int, state: State) -> None:
        self.round = state.round
        self._size = state.lattices.shape[-1]
        EVENTS.check_choices({"reading": rules.reading})
        EVENTS.check_size(self._size)

        self._extinct = state.extinct.astype(np.int64, order="C")
        self._lattices = []
        for players, extinct, point in zip(state.lattices, self._extinct, points, strict=True):
            self._lattices.append(TiledLattice(players, extinct, point, rules.adaptive, seed, state.round))

    def advance(self, until: int) -> None:
        for lattice in self._lattices:
            while lattice.clock.round < until:
                lattice.play(until, HITS_PER_CALL)
        self.round = max(self.round, until)

    def census(self) -> np.ndarray:
        return np.array([lattice.census() for lattice in self._lattices])

    def state(self) -> State:
        highest = max(lattice.highest_activity() for lattice in self._lattices)
        kind = np.int8 if highest <= np.iinfo(np.int8).max else np.int32
        lattices = np.empty((len(self._lattices), self._size, self._size), kind)
        for lattice, players in zip(self._lattices, lattices, strict=True):
            lattice.unpack(players)
        return State(self.round, lattices, self._extinct.copy())


class TiledLattice:
    """One lattice with its list of bonds, laid out as `tiles` describes. It fills `extinct`."""

    def __init__(
        self, players: np.ndarray, extinct: np.ndarray, point: Point, adaptive: bool, seed: int, round_: int
    ) -> None:
        if players.max() > MOST_ACTIVITY:
            raise activity_overflow()
        size = len(players)
        self._extinct = extinct
        self._prices = point.prices()
        self._adaptive = bool(adaptive)
        self._seed = int(seed)
        self.attempts = size**2  # in a round
        self.clock = Clock(round=int(round_), attempt=0, hits=0, bonds=NOT_LISTED)

        self.layout = Tiling.of(size)
        self.wrapped = self.layout.wrapped()
        self.cells = _empty_cells(self.layout)
        self.listed = np.zeros(size * self.layout.across, np.int64)
        self.awake = _all_awake(self.layout)
        self.bonds = np.empty(2 * size**2 + STRETCH, np.uint32)  # takes memory only as far as it is filled
        self._pack(players)
        self.play(round_, 0)  # to list the bonds

    def play(self, until: int, effort: int) -> None:
        """Play on towards the end of round `until`, for about `effort` hits."""
        *clock, overflows = play(
            self.cells,
            self.wrapped,
            self.listed,
            self.awake,
            self.bonds,
            self._extinct,
            self.layout,
            self._prices,
            self._adaptive,
            self._seed,
            self.attempts,
            self.clock,
            int(until),
            effort,
        )
        if overflows:
            raise activity_overflow()
        self.clock = Clock(*clock)

    def census(self) -> np.ndarray:
        counts = np.empty(len(LatticeCounts._fields), np.int64)
        count_from_bonds(self.cells, self.wrapped, self.bonds[: self.clock.bonds], self.layout, counts)
        return counts

    def highest_activity(self) -> int:
        return int(self.cells.max()) >> SHIFT

    def unpack(self, players: np.ndarray) -> None:
        """Write the lattice into `players`, as a state holds it."""
        for rows, cells in self._bands():
            players[rows] = (cells - PLAIN_CELL) >> SHIFT  # a defector gives -1

    def _pack(self, players: np.ndarray) -> None:
        for rows, cells in self._bands():
            activity = players[rows].astype(np.int32)
            cells[:] = np.maximum(activity * ONE_PI + PLAIN_CELL, 0)  # a defector gives 0

    def _bands(self) -> Iterator[tuple[slice, np.ndarray]]:
        """Yield some rows at a time, with a view of their cells."""
        size = self.layout.size
        padded_rows = self.cells[: size * self.layout.across * TILE].reshape(size, -1)
        height = CELLS_PER_BAND // size
        for top in range(0, size, height):
            rows = slice(top, top + height)
            yield rows, padded_rows[rows, :size]


def _empty_cells(tiling: Tiling) -> np.ndarray:
    tiles = max(tiling.size, FEWEST_ROWS) * tiling.across
    return np.zeros((tiles + 1) * TILE, np.int32)  # the survey reads one cell beyond a tile


def _all_awake(tiling: Tiling) -> np.ndarray:
    """Return `awake`, set for each tile but those that only pad."""
    tiles = tiling.size * tiling.across
    awake = np.zeros(math.ceil(tiles / TILES_AT_ONCE) * TILES_AT_ONCE, np.int8)
    by_row = awake[:tiles].reshape(tiling.size, tiling.across)
    by_row[:, : math.ceil(tiling.size / TILE)] = 1
    return awake
