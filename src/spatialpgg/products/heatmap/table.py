"""The mean of each observable at each point of the grid."""

from spatialpgg.analysis.observable_means import MEANINGS, final_means
from spatialpgg.products.ensemble_table import batches_of, write_measured
from spatialpgg.products.heatmap.product import HeatMap
from spatialpgg.store.job import Job


def make_table(job: Job) -> None:
    product = HeatMap.from_settings(job.settings)
    table = final_means(product.game, batches_of(job), product.observable, product.average_from)
    write_measured(job, table, MEANINGS)
