"""The events engine: one lattice after another, with time spent only where two neighbours differ.

It has the reference's distribution, but other bits. They follow from the lattice, the seed and the round alone.
"""

from collections.abc import Sequence

import numpy as np

from spatialpgg.engine.state import State
from spatialpgg.games.punishment.census import LatticeCounts
from spatialpgg.games.punishment.events.bonds import STRETCH, count_from_bonds
from spatialpgg.games.punishment.events.rounds import Clock, play
from spatialpgg.games.punishment.events.spec import EVENTS
from spatialpgg.games.punishment.events.tiles import ONE_PI, PLAIN_CELL, SHIFT, TILE, TILES_AT_ONCE, Tiling
from spatialpgg.games.punishment.parameters import DECAYS, MOST_ACTIVITY, WITNESSES, Point, PunishmentRules
from spatialpgg.games.punishment.state import activity_overflow

HITS_PER_CALL = 2**23  # compiled code ignores Ctrl-C, so return to Python often
CELLS_PER_BAND = 2**18  # lattices are converted a band of rows at a time, to keep temporary arrays small


class EventsEngine:
    def __init__(self, points: Sequence[Point], rules: PunishmentRules, seed: int, state: State) -> None:
        EVENTS.check_choices({"reading": f"{WITNESSES[rules.witnesses]}/{DECAYS[rules.decay]}"})
        EVENTS.check_size(size := state.lattices.shape[-1])
        self.round, self._size = state.round, size
        self._extinct = state.extinct.astype(np.int64, order="C")
        self._lattices = [
            TiledLattice(players, extinct, point, rules.adaptive, seed, state.round)
            for players, extinct, point in zip(state.lattices, self._extinct, points, strict=True)
        ]

    def advance(self, until: int) -> None:
        for lattice in self._lattices:
            while lattice.clock.round < until:
                lattice.play(until, HITS_PER_CALL)
        self.round = max(self.round, until)

    def census(self) -> np.ndarray:
        return np.array([lattice.census() for lattice in self._lattices])

    def state(self) -> State:
        highest = max(int(lattice.cells.max()) >> SHIFT for lattice in self._lattices)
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
        self.layout = size, across, _ = Tiling.of(len(players))
        self.wrapped = self.layout.wrapped()
        # The survey reads one cell beyond a tile, and a hit that waits for its turn reads the first five rows.
        self.cells = np.zeros((max(size, 5) * across + 1) * TILE, np.int32)
        self.listed = np.zeros(size * across, np.int64)
        self.awake = np.zeros(-(-size * across // TILES_AT_ONCE) * TILES_AT_ONCE, np.int8)
        self.awake[: size * across].reshape(size, across)[:, : -(-size // TILE)] = 1
        self.bonds = np.empty(2 * size**2 + STRETCH, np.uint32)  # takes memory only as far as it is filled
        for rows, cells in self._bands():
            cells[:] = np.maximum(players[rows].astype(np.int32) * ONE_PI + PLAIN_CELL, 0)
        self._extinct, self._game = extinct, (point.prices(), bool(adaptive), int(seed))
        self.attempts = size**2  # in a round
        self.clock = Clock(int(round_), 0, 0, -1)
        self.play(round_, 0)

    def play(self, until: int, effort: int) -> None:
        arrays = self.cells, self.wrapped, self.listed, self.awake, self.bonds, self._extinct
        *clock, overflows = play(*arrays, self.layout, *self._game, self.attempts, self.clock, int(until), effort)
        if overflows:
            raise activity_overflow()
        self.clock = Clock(*clock)

    def census(self) -> np.ndarray:
        counts = np.empty(len(LatticeCounts._fields), np.int64)
        count_from_bonds(self.cells, self.wrapped, self.bonds[: self.clock.bonds], self.layout, counts)
        return counts

    def unpack(self, players: np.ndarray) -> None:
        for rows, cells in self._bands():
            players[rows] = (cells - PLAIN_CELL) >> SHIFT  # a defector gives -1

    def _bands(self) -> list[tuple[slice, np.ndarray]]:
        size, across, _ = self.layout
        grid, height = self.cells[: size * across * TILE].reshape(size, -1)[:, :size], CELLS_PER_BAND // size
        return [(slice(top, top + height), grid[top : top + height]) for top in range(0, size, height)]
