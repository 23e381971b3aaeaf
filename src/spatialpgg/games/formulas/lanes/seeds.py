"""The formula engine's loop for one seed after another, each from a single mutant. See `engine.seed_loop`."""

import inspect
from typing import Any

import numpy as np

from spatialpgg.engine.seed_steps import keep_ending, place_mutant
from spatialpgg.engine.state import NEVER
from spatialpgg.games.formulas.lanes import loop
from spatialpgg.package.compiled import compiled, inlined

play_rounds = inlined(inspect.unwrap(loop.play_rounds))  # the same function, for compiled code to call


@compiled
def play_seeds(
    design: Any,
    width: tuple,
    cells: np.ndarray,
    arguments: tuple,
    faults: np.ndarray,
    extinct: np.ndarray,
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

    `arguments` are those of `play_rounds` after the cells and before `until`. The next three are among them.
    """
    now, lanes = loop_state[0], len(width)
    for played in range(len(seeds)):
        place_mutant(cells, residents, mutant, mutant_sites[played] * lanes, lanes)
        extinct.fill(NEVER)
        now.seed = seeds[played]
        now.round = 0
        now.attempt = 0
        now.changing = loop.NOT_COUNTED

        play_rounds(design, width, cells, *arguments, until, budget)

        is_cut_short = now.changing and now.round < until
        if is_cut_short or faults.any():
            return played
        keep_ending(endings, played, extinct)
        budget -= now.round * now.sites
    return len(seeds)
