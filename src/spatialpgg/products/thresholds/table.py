"""The table of a product of the kind `thresholds`."""

from spatialpgg.games.registry import game_of
from spatialpgg.products.thresholds.positions import COLUMNS, POINTS, thresholds
from spatialpgg.store.job import Job


def make_table(job: Job) -> None:
    made = ((job.manifest(path)["parameters"], [*job.runs(path, -2)], [*job.runs(path, -1)]) for path in job.inputs)
    (lines, points), conditions = thresholds(made), game_of(job.settings).conditions
    job.write_table(job.settings["name"], lines, conditions | COLUMNS)
    job.write_table(f"{job.settings['name']}_points", points, conditions | POINTS)
