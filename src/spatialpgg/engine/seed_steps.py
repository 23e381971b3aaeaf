"""What the compiled seed loops of all games do before and after each seed. See `seed_loop`."""

import numpy as np

from spatialpgg.package.compiled import inlined


@inlined
def place_mutant(cells: np.ndarray, residents: np.ndarray, mutant: int, first: int, lanes: int) -> None:
    """Put the residents back, and the mutant into so many cells from `first` on: one site of each lane."""
    for place in range(len(cells)):
        cells[place] = residents[place]
    for lane in range(lanes):
        cells[first + lane] = mutant


@inlined
def keep_ending(endings: np.ndarray, played: int, extinct: np.ndarray) -> None:
    """`endings` is over (seed, lane, kind), and `extinct` over (lane, kind)."""
    for lane in range(len(extinct)):
        for kind in range(extinct.shape[1]):
            endings[played, lane, kind] = extinct[lane, kind]
