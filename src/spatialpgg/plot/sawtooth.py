"""A series that alternates from round to round. Drawn as sampled, it would look like a band, or like a slow wave."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from spatialpgg.games.observable_formulas import observable_formula
from spatialpgg.games.registry import game_of
from spatialpgg.model.game import Game
from spatialpgg.model.run import SAMPLES_PER_STRIDE

# For the label of the time axis.
LEVELLED_NOTE = "odd and even rounds averaged"
AVERAGES_NOTE = f"after {SAMPLES_PER_STRIDE}, means over 3, 9, ... rounds"
SAMPLES_NOTE = f"after {SAMPLES_PER_STRIDE}, only multiples of 3, 9, ..."

FEWEST_SAMPLES = 8  # fewer are rounds that were picked one by one, and too far apart to be averaged


def alternates(game: Game, settings: Mapping[Any, Any], observable: str, time: np.ndarray) -> bool:
    """Whether these samples, in rising order, take turns on the two teeth. The last of a run may be out of turn."""
    if len(time) < FEWEST_SAMPLES:
        return False
    gaps = np.diff(time)[:-1]
    if not (gaps % 2).all():
        return False
    played = game_of(game.identity | dict(settings))
    return observable_formula(played, observable).alternates(played, settings)


def levelled(time: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Return the curve midway between that through the odd rounds and that through the even ones. The start stays."""
    is_even = time % 2 == 0
    through_even = np.interp(time, time[is_even], values[is_even])
    through_odd = np.interp(time, time[~is_even], values[~is_even])
    return np.where(time == 0, values, (through_even + through_odd) / 2)
