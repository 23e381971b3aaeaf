"""Judge every run that a manifest lists."""

import pandas as pd

from spatialpgg.analysis.outcomes import meanings, outcomes
from spatialpgg.games.registry import game_of
from spatialpgg.lines.contest.shares import outcomes_with_shares
from spatialpgg.lines.contest.verdicts import contest_meanings, judge
from spatialpgg.lines.jobs import ColumnJob
from spatialpgg.products.stored_jobs import read_job
from spatialpgg.store.job import Job
from spatialpgg.store.tables import as_dataset, origin_of

FURTHER_COLUMNS = {
    "stage": "stage of the scan, from 1; below 0 for a close look at a line; 0 for a run behind a verdict of contests",
    "start": "the initial lattice",
    "file": "name of the run file",
}


def stationarity(job: Job) -> None:
    (manifest,), (output,), tables = job.inputs, job.outputs, []
    listed = job.manifest(manifest)["parameters"]
    game = game_of(job.settings)
    has_contests = game.needs_contests and "scan" in job.settings
    stages = {name: -number for number, name in enumerate(listed.get("close_look", []), start=1)}
    files = [(name, stage) for stage, names in enumerate(listed["files_by_stage"], start=1) for name in names]
    names, numbers = zip(*files, *stages.items(), strict=True)
    for name, stage, batch in zip(names, numbers, job.listed_runs(manifest, names), strict=True):
        tables.append(
            (outcomes_with_shares if has_contests else outcomes)(batch).assign(
                stage=stage, start=batch.attrs["start"], file=name
            )
        )
    if has_contests:
        column = read_job(job.settings)
        assert isinstance(column, ColumnJob)
        tables = list(judge(column, tables))
    whole = pd.concat(tables, ignore_index=True)
    runs = as_dataset(whole, "run", meanings(game) | contest_meanings(game) | FURTHER_COLUMNS)
    about = {"title": "How each run ended", "seed": job.settings["first_seed"], **origin_of(batch)}
    job.write_dataset("stationarity", output, runs, **about)
