"""Judge every run that a manifest lists."""

import pandas as pd

from spatialpgg.analysis.outcomes import meanings, outcomes
from spatialpgg.games import game_of
from spatialpgg.store.job import Job
from spatialpgg.store.tables import as_dataset, origin_of

FURTHER_COLUMNS = {"stage": "stage of the scan, from 1", "file": "name of the run file"}


def stationarity(job: Job) -> None:
    (manifest,), (output,), tables = job.inputs, job.outputs, []
    for stage, names in enumerate(job.manifest(manifest)["parameters"]["files_by_stage"]):
        for name, batch in zip(names, job.runs(manifest, stage), strict=True):
            tables.append(outcomes(batch).assign(stage=stage + 1, file=name))
    runs = as_dataset(pd.concat(tables, ignore_index=True), "run", meanings(game_of(job.settings)) | FURTHER_COLUMNS)
    about = {"title": "How each run ended", "seed": job.settings["first_seed"], **origin_of(batch)}
    job.write_dataset("stationarity", output, runs, **about)
