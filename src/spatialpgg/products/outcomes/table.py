"""The table of a product of the kind `outcomes`."""

from spatialpgg.analysis.frequencies import COLUMNS, frequencies
from spatialpgg.games.registry import game_of
from spatialpgg.products.ensemble_table import batches_of, write_measured
from spatialpgg.store.job import Job


def make_table(job: Job) -> None:
    table = frequencies(game_of(job.settings), batches_of(job))
    write_measured(job, table, COLUMNS)
