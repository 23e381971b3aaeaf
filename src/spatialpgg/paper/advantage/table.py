"""The two tables of the kind `advantage`: the comparison of the models, and the thresholds behind it."""

import pandas as pd

from spatialpgg.paper.advantage import brackets, pairs
from spatialpgg.paper.advantage.fates import fates
from spatialpgg.paper.advantage.product import Advantage
from spatialpgg.products.ensemble_table import batches_of
from spatialpgg.store.job import Job


def make_table(job: Job) -> None:
    name = Advantage.from_settings(job.settings).name
    runs = pd.concat([fates(batch) for batch in batches_of(job)], ignore_index=True)
    thresholds = brackets.brackets(runs)
    job.write_table(name, pairs.compare_models(thresholds), pairs.MEANINGS)
    job.write_table(f"{name}_thresholds", thresholds, brackets.MEANINGS)
