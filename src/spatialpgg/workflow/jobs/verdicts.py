"""The table that says how each run of a simulation job ended, as stationarity/PRODUCT/PART.nc.

Nothing is judged here. The job's search has judged each run as it came, and all later jobs read this table.
"""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import pandas as pd

from spatialpgg.analysis.outcomes import meanings
from spatialpgg.lines.contest.verdicts import contest_meanings, judge, without_verdict
from spatialpgg.lines.jobs import ColumnJob, ThresholdJob
from spatialpgg.runs.jobs import SimulationJob
from spatialpgg.runs.search import Found, Played
from spatialpgg.store.job import Job
from spatialpgg.store.run_store import RunStore
from spatialpgg.store.tables import as_dataset

FURTHER_COLUMNS = {
    "stage": "stage of the scan, from 1; below 0 for extra runs at a line; 0 for a run behind a verdict of contests",
    "start": "the initial lattice",
    "file": "name of the run file",
}


class RunVerdicts(NamedTuple):
    table: pd.DataFrame  # a row for each run
    origin: Mapping[str, Any]  # the attributes that it takes over from those runs


def collect_verdicts(simulation: SimulationJob, found: Found, store: RunStore) -> RunVerdicts:
    """Put together what a search has measured of the runs that it keeps."""
    tables = []
    for stage, runs in enumerate(found.stages, start=1):
        for file, played in _judged_by_file(runs, store).items():
            tables.append(_rows(played, stage, file))
    extra_tables = []
    for number, (file, played) in enumerate(_judged_by_file(found.close_look, store).items(), start=1):
        extra_tables.append(_rows(played, -number, file))

    column = simulation.column if isinstance(simulation, ThresholdJob) else simulation
    if isinstance(column, ColumnJob) and column.game.needs_contests:
        contests = judge(column, tables)
        tables = [contests.verdicts, contests.runs]
        extra_tables = [without_verdict(table) for table in extra_tables]
    return RunVerdicts(pd.concat([*tables, *extra_tables], ignore_index=True), origin=found.stages[0][0].origin)


def write_verdicts(job: Job, simulation: SimulationJob, verdicts: RunVerdicts) -> None:
    """Write the job's second output. Its record names only the first, the manifest, which must be there."""
    manifest, output = job.outputs
    job.manifest(manifest)
    game = simulation.game
    dataset = as_dataset(verdicts.table, "run", meanings(game) | contest_meanings(game) | FURTHER_COLUMNS)
    job.made_from([manifest]).write_dataset(
        "stationarity", output, dataset, title="How each run ended", seed=simulation.first_seed, **verdicts.origin
    )


def _judged_by_file(runs: Iterable[Played], store: RunStore) -> dict[str, Played]:
    """Return the batches by the names of their files. The further runs of a threshold have no verdicts."""
    return {store.path(played.run).name: played for played in runs if not played.measured.empty}


def _rows(played: Played, stage: int, file: str) -> pd.DataFrame:
    return played.measured.assign(stage=stage, start=played.run.settings["start"], file=file)
