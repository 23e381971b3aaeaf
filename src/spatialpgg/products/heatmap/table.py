"""The table of a product of the kind `heatmap`."""

from spatialpgg.analysis.curves import COLUMNS, curves
from spatialpgg.games.registry import game_of
from spatialpgg.products.ensemble_table import batches_of, write_measured
from spatialpgg.store.job import Job


def make_table(job: Job) -> None:
    table = curves(game_of(job.settings), batches_of(job), job.settings["observable"], job.settings["across"])
    write_measured(job, table, COLUMNS)
