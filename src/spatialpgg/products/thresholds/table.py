"""The two tables of a product of the kind `thresholds`: its lines, and the points around them."""

from pathlib import Path

import pandas as pd

from spatialpgg.analysis.outcomes import outcomes
from spatialpgg.games.registry import game_of
from spatialpgg.lines.contest.shares import outcomes_with_shares
from spatialpgg.lines.contest.verdicts import judge
from spatialpgg.products.stored_jobs import read_threshold_job
from spatialpgg.products.thresholds.positions import COLUMNS, POINTS, Measured, thresholds
from spatialpgg.store.job import Job


def make_table(job: Job) -> None:
    name = job.settings["name"]
    conditions = game_of(job.settings).conditions
    tables = thresholds(_measured(job, manifest) for manifest in job.inputs)
    job.write_table(name, tables.lines, conditions | COLUMNS)
    job.write_table(f"{name}_points", tables.points, conditions | POINTS)


def _measured(job: Job, manifest: Path) -> Measured:
    """Read what one simulation has played. Its last stage has the further runs, and the one before ends its scan."""
    simulation = read_threshold_job(job.manifest(manifest)["parameters"])
    batches = job.runs(manifest, -2)
    if simulation.game.needs_contests:
        scanned = judge(simulation.column, map(outcomes_with_shares, batches)).verdicts
    else:
        scanned = pd.concat(map(outcomes, batches), ignore_index=True)
    return Measured(simulation, scanned, near=list(job.runs(manifest, -1)))
