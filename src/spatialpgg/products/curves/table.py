"""The mean of each observable, in time or at the end of the runs."""

from spatialpgg.analysis.observable_means import MEANINGS, final_means, means_in_time
from spatialpgg.products.curves.product import Curves
from spatialpgg.products.ensemble_table import batches_of, write_measured
from spatialpgg.store.job import Job


def make_table(job: Job) -> None:
    product = Curves.from_settings(job.settings)
    if product.against == "time":
        table = means_in_time(product.game, batches_of(job), product.observable)
    else:
        table = final_means(product.game, batches_of(job), product.observable, product.average_from)
    write_measured(job, table, MEANINGS)
