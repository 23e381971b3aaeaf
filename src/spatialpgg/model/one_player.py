"""The start with a single mutant, at a site that the seed draws."""

import math
from collections.abc import Sequence

import numpy as np

from spatialpgg.model.one_player_names import invasion_in
from spatialpgg.model.randomness import FOR_STARTS, below, random_words
from spatialpgg.model.run import Run
from spatialpgg.package.compiled import compiled


def lattices_with_one_player(run: Run, seeds: Sequence[int] | np.ndarray) -> np.ndarray:
    """Return the cells of the run's start for each seed, over (seed, *the shape of a population)."""
    game = run.game
    mutant, residents = invasion_in(str(run.start), list(game.players))
    sites = math.prod(run.shape)
    lattices = np.full((len(seeds), sites), game.cells[residents], np.int8)
    lattices[np.arange(len(seeds)), mutant_sites(np.array(seeds, np.int64), sites)] = game.cells[mutant]
    return lattices.reshape(len(seeds), *run.shape)


@compiled
def mutant_sites(seeds: np.ndarray, sites: int) -> np.ndarray:
    """Return where each seed puts its mutant."""
    chosen = np.empty_like(seeds)
    for place in range(len(seeds)):
        chosen[place] = below(random_words(seeds[place], FOR_STARTS, 0, 0)[0], sites)
    return chosen
