"""A series that alternates from round to round. Drawn as sampled, it would look like a band, or like a slow wave."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from spatialpgg.games.registry import game_of
from spatialpgg.model.game import Game
from spatialpgg.model.run import SAMPLES_PER_STRIDE

NOTE = "odd and even rounds averaged"
AVERAGES_NOTE = f"after {SAMPLES_PER_STRIDE}, means over 3, 9, ... rounds"
SAMPLES_NOTE = f"after {SAMPLES_PER_STRIDE}, only multiples of 3, 9, ..."
FEWEST_SAMPLES = 8  # fewer are rounds that were picked one by one, and too far apart to be averaged


def alternates(game: Game, settings: Mapping[Any, Any], observable: str, time: Any) -> bool:
    """Whether these samples, in rising order, take turns on the two teeth. The last of a run may be out of turn."""
    in_turn = len(time) >= FEWEST_SAMPLES and bool((np.diff(time)[:-1] % 2).all())
    return in_turn and observable in game_of(game.identity | dict(settings)).alternating(settings)


def levelled(time: Any, values: Any) -> np.ndarray:
    """Midway between the curve through the odd rounds and that through the even ones. The start stays as it is."""
    time, values = np.asarray(time), np.asarray(values)
    teeth = [np.interp(time, time[time % 2 == odd], values[time % 2 == odd]) for odd in (0, 1)]
    return np.where(time == 0, values, np.mean(teeth, axis=0))
