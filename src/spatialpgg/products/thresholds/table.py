"""The two tables of a product of the kind `thresholds`: its lines, and the points around them."""

from pathlib import Path

from spatialpgg.games.registry import game_of
from spatialpgg.products.stored_jobs import read_threshold_job
from spatialpgg.products.thresholds.positions import MEANINGS, POINTS, Measured, thresholds
from spatialpgg.store.job import Job
from spatialpgg.store.tables import as_table


def make_table(job: Job) -> None:
    name = job.settings["name"]
    conditions = game_of(job.settings).conditions
    manifests = [path for path in job.inputs if path.suffix == ".json"]
    verdicts = [path for path in job.inputs if path.suffix == ".nc"]
    tables = thresholds(_measured(job, *files) for files in zip(manifests, verdicts, strict=True))
    job.write_table(name, tables.lines, conditions | MEANINGS)
    job.write_table(f"{name}_points", tables.points, conditions | POINTS)


def _measured(job: Job, manifest: Path, verdicts: Path) -> Measured:
    """Read the verdicts on one job's scan, and its further runs, which are the last stage of its manifest."""
    simulation = read_threshold_job(job.manifest(manifest)["parameters"])
    column = as_table(job.read(verdicts))
    return Measured(simulation, column, near=list(job.runs(manifest)))
