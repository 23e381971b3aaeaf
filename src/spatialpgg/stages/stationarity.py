"""Judge every run that a manifest lists."""

from pathlib import Path

import pandas as pd

from spatialpgg.analysis.outcomes import COLUMNS, outcomes
from spatialpgg.stages.job import Job, perform
from spatialpgg.store import netcdf
from spatialpgg.store.manifest import listed_runs
from spatialpgg.store.record import new_record, relative_to
from spatialpgg.store.sidecar import read_listing
from spatialpgg.store.tables import as_dataset, origin_of

STAGE = "spatialpgg.stages.stationarity"
MEANINGS = COLUMNS | {"stage": "stage of the scan, from 1", "file": "name of the run file"}


def judge(_job: Job, inputs: list[Path], outputs: list[Path]) -> None:
    (manifest,), (output,) = inputs, outputs
    listing = read_listing(manifest)
    parameters, tables = listing["parameters"], []
    for stage, names in enumerate(parameters.pop("files_by_stage"), start=1):
        for name, batch in zip(names, listed_runs(manifest, listing, names), strict=True):
            tables.append(outcomes(batch).assign(stage=stage, file=name))
    runs = pd.concat(tables, ignore_index=True)
    record = new_record("stationarity", STAGE, parameters, relative_to(output, {manifest: listing["digest"]}))
    attributes = {"title": "How each run ended", "seed": parameters["first_seed"], **origin_of(batch)}
    netcdf.write(netcdf.stamped(as_dataset(runs, "run", MEANINGS), record, **attributes), output)


if __name__ == "__main__":
    perform(judge)
