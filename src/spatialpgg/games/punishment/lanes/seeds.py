"""The lanes engine's loop for one seed after another, each from a single mutant. See `engine.seed_loop`."""

import inspect

import numpy as np

from spatialpgg.engine.seed_steps import keep_ending, place_mutant
from spatialpgg.engine.state import NEVER
from spatialpgg.games.punishment.lanes import loop
from spatialpgg.games.punishment.lanes.cells import SPAN
from spatialpgg.package.compiled import compiled, subroutine

play_rounds = subroutine(inspect.unwrap(loop.play_rounds))  # the same function, for compiled code to call


@compiled
def play_seeds(
    cells: np.ndarray,
    marks: np.ndarray | None,
    spreads: np.ndarray | None,
    extinct: np.ndarray,
    width: tuple,
    offsets: np.ndarray,
    price_rows: np.ndarray,
    loop_state: np.ndarray,
    residents: np.ndarray,
    seeds: np.ndarray,
    mutant_sites: np.ndarray,
    mutant: int,
    until: int,
    budget: int,
    endings: np.ndarray,
) -> int:
    """Write each seed's extinctions into `endings`, and return how many seeds have ended within `budget` attempts.

    The cells must be in bands of one row. `residents` and `mutant` are encoded.
    """
    now, lanes = loop_state[0], len(width)
    sites = (len(cells) - SPAN) // lanes
    for played in range(len(seeds)):
        place_mutant(cells, residents, mutant, mutant_sites[played] * lanes, len(extinct))
        if marks is not None:
            marks.fill(0)
        if spreads is not None:
            spreads.fill(0)
        extinct.fill(NEVER)
        now.seed = seeds[played]
        now.round = 0
        now.attempt = 0

        for stop in (now.round, until):  # the first only notes who is absent from the start
            overflows = play_rounds(
                cells, marks, spreads, extinct, width, offsets, price_rows, loop_state, stop, budget
            )

        is_cut_short = now.changing and now.round < until
        if is_cut_short or overflows:
            return played
        keep_ending(endings, played, extinct)
        budget -= now.round * sites
    return len(seeds)
