"""The verdicts on three claims under each reading."""

from spatialpgg.paper.claims.table import READINGS_COLUMNS, under_each_reading
from spatialpgg.store.job import Job


def make_table(job: Job) -> None:
    tables = {path.stem: table for path, table in zip(job.inputs, job.tables(), strict=True)}
    job.write_table(job.settings["name"], under_each_reading(tables), READINGS_COLUMNS)
