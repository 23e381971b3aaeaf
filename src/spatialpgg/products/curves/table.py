"""The mean of each observable, in time or at the end of the runs."""

from spatialpgg.analysis.observable_means import MEANINGS, final_means, means_in_time
from spatialpgg.products.curves.product import Curves
from spatialpgg.products.ensemble_table import batches_of, write_measured
from spatialpgg.store.job import Job


def make_table(job: Job) -> None:
    product = Curves.from_settings(job.settings)
    measure = means_in_time if product.against == "time" else final_means
    table = measure(product.game, batches_of(job), product.observable)
    write_measured(job, table, MEANINGS)
