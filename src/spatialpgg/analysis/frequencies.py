"""How often each set of strategies survives."""

from collections.abc import Iterable

import pandas as pd
import xarray as xr
from scipy.special import ndtri

from spatialpgg.analysis.ensemble import of_each_run
from spatialpgg.analysis.outcomes import outcomes
from spatialpgg.model.game import Game

CONFIDENCE = 0.95
COLUMNS = {
    "survivors": "strategies present after the last round",
    "count": "seeds that ended so",
    "seeds": "number of seeds",
    "share": "count over seeds",
    "low": "lower end of its 95% Wilson interval",
    "high": "upper end of that interval",
}


def frequencies(game: Game, batches: Iterable[xr.Dataset]) -> pd.DataFrame:
    """Each combination has a row for every outcome that its model showed anywhere."""
    runs = of_each_run(batches, lambda run: outcomes(run)[["survivors"]])
    seen = {str(model): sorted(set(some)) for model, some in runs.groupby(game.variant.name)["survivors"]}
    rows = []
    for keys, ends in runs.groupby(list(game.conditions), sort=False)["survivors"]:
        where = dict(zip(game.conditions, keys, strict=True))
        for survivors in seen[str(where[game.variant.name])]:
            count = int((ends == survivors).sum())
            numbers = survivors, count, len(ends), count / len(ends), *wilson(count, len(ends))
            rows.append(where | dict(zip(COLUMNS, numbers, strict=True)))
    return pd.DataFrame(rows)


def wilson(count: int, trials: int) -> tuple[float, float]:
    """Wilson's score interval. scipy.stats has it too, but importing that would add a second to every job."""
    z = float(ndtri((1 + CONFIDENCE) / 2))
    centre, half = count + z**2 / 2, z * (count * (trials - count) / trials + z**2 / 4) ** 0.5
    low, high = (centre - half) / (trials + z**2), (centre + half) / (trials + z**2)
    return low if count else 0.0, high if count < trials else 1.0
