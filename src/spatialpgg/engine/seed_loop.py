"""Compiled code that plays one seed after another from the start `one`, where most runs last only a few rounds."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

# It takes the seeds, the site of each one's mutant, the mutant's cell and the last round. It returns the extinctions
# of the seeds that it has played to their end, over (seed, lane, kind). Those are the first ones, and may be none:
# it gives up a seed after a fraction of a second, or at anything unusual, and leaves that one to the engine.
PlaySeeds = Callable[[np.ndarray, np.ndarray, int, int], np.ndarray]


class SeedLoop(NamedTuple):
    lanes: np.ndarray  # the places of the points that it plays
    play: PlaySeeds
