"""Write a table of results twice: as NetCDF, which explains its columns, and as CSV."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from spatialpgg.stages.job import Job
from spatialpgg.store import netcdf
from spatialpgg.store.record import new_record, relative_to
from spatialpgg.store.sidecar import write_with_sidecar
from spatialpgg.store.tables import as_csv, as_dataset

DIGITS = 7  # significant; beyond any error, and short of the last bits, which may vary with the machine


def write_table(
    table: pd.DataFrame, meanings: Mapping[str, str], path: Path, stage: str, job: Job, inputs: Mapping[Path, str]
) -> str:
    """`path` is the NetCDF file's, whose digest is returned."""
    floats = table.select_dtypes(float)
    table = table.assign(**{str(name): [float(f"{x:.{DIGITS}g}") + 0.0 for x in floats[name]] for name in floats})
    record = new_record("measurement", stage, job, relative_to(path, inputs))
    title = f"The table {path.stem} of the study {job['study']}"
    dataset = netcdf.stamped(as_dataset(table, "row", meanings), record, title=title, seed=job["seed"])
    netcdf.write(dataset, path)
    short, digest = path.with_suffix(".csv"), dataset.attrs["digest"]
    write_with_sidecar(as_csv(table), new_record("table", stage, job, relative_to(short, {path: digest})), short)
    return digest
