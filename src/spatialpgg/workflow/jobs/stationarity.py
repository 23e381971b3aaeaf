"""Judge every run that a manifest lists."""

import pandas as pd

from spatialpgg.analysis.outcomes import meanings, outcomes
from spatialpgg.games import game_of
from spatialpgg.store.job import Job
from spatialpgg.store.tables import as_dataset, origin_of

FURTHER_COLUMNS = {
    "stage": "stage of the scan, from 1; below 0 for a close look at a line, which places none",
    "start": "the initial lattice",
    "file": "name of the run file",
}


def stationarity(job: Job) -> None:
    (manifest,), (output,), tables = job.inputs, job.outputs, []
    listed = job.manifest(manifest)["parameters"]
    stages = {name: -number for number, name in enumerate(listed.get("close_look", []), start=1)}
    files = [(name, stage) for stage, names in enumerate(listed["files_by_stage"], start=1) for name in names]
    names, numbers = zip(*files, *stages.items(), strict=True)
    for name, stage, batch in zip(names, numbers, job.listed_runs(manifest, names), strict=True):
        tables.append(outcomes(batch).assign(stage=stage, start=batch.attrs["start"], file=name))
    runs = as_dataset(pd.concat(tables, ignore_index=True), "run", meanings(game_of(job.settings)) | FURTHER_COLUMNS)
    about = {"title": "How each run ended", "seed": job.settings["first_seed"], **origin_of(batch)}
    job.write_dataset("stationarity", output, runs, **about)
