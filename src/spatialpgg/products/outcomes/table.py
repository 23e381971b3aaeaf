"""How often each set of strategies survives."""

from collections.abc import Iterable

import pandas as pd
import xarray as xr

from spatialpgg.analysis.ensemble import of_each_run
from spatialpgg.analysis.fixation import fixation_table
from spatialpgg.analysis.outcomes import survivors_of
from spatialpgg.analysis.wilson import wilson
from spatialpgg.model.game import Game
from spatialpgg.products.ensemble_table import batches_of, write_measured
from spatialpgg.products.outcomes.product import Outcomes
from spatialpgg.store.job import Job

MEANINGS = {
    "survivors": "strategies present after the last round",
    "count": "seeds that ended so",
    "seeds": "number of seeds",
    "share": "count over seeds",
    "low": "lower end of its 95% Wilson interval",
    "high": "upper end of that interval",
}
MEANINGS_OF_FIXATION = MEANINGS | {
    "error": "standard error of the share",
    "unfinished": "seeds of this combination that could still change after the last round",
    "time": "mean time, in rounds, of the finished runs that ended so",
    "time_error": "its standard error",
    "time_low": "lower end of its 95% interval",
    "time_high": "upper end of that interval",
}


def make_table(job: Job) -> None:
    product = Outcomes.from_settings(job.settings)
    if product.is_of_fixation:
        write_measured(job, fixation_table(product.game, batches_of(job)), MEANINGS_OF_FIXATION)
    else:
        write_measured(job, frequencies(product.game, batches_of(job)), MEANINGS)


def frequencies(game: Game, batches: Iterable[xr.Dataset]) -> pd.DataFrame:
    """Return for each combination a row for every set of survivors that its variant of the game showed anywhere."""
    runs = of_each_run(batches, survivors_of)
    variant = game.variant.name
    seen = runs.groupby(variant)["survivors"].unique()
    rows = []
    for values, endings in runs.groupby(list(game.conditions), sort=False)["survivors"]:
        conditions = dict(zip(game.conditions, values, strict=True))
        for survivors in sorted(seen[str(conditions[variant])]):
            count = int((endings == survivors).sum())
            seeds = len(endings)
            low, high = wilson(count, seeds)
            counted = {"survivors": survivors, "count": count, "seeds": seeds}
            rows.append(conditions | counted | {"share": count / seeds, "low": low, "high": high})
    return pd.DataFrame(rows)
