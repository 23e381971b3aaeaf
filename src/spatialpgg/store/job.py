"""A job of the workflow at work: it reads its inputs, and writes each output with a record of what it has read."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from spatialpgg.errors import Damaged
from spatialpgg.games.registry import game_of
from spatialpgg.provenance.record import Record, new_record, relative_to
from spatialpgg.store import netcdf
from spatialpgg.store.sidecar import read_listing, write_with_sidecar
from spatialpgg.store.tables import as_csv, as_dataset, as_table

DIGITS = 7  # significant; beyond any error, and short of the last bits, which may vary with the machine


@dataclass(frozen=True)
class Job:
    stage: str  # its fixed id
    code: str  # the digest of its code
    job_digest: str  # of its code, its settings and the names of its inputs
    settings: dict[str, Any]
    inputs: list[Path]
    outputs: list[Path]
    digests: dict[Path, str] = field(default_factory=dict)  # of what it has read so far

    def read(self, path: Path) -> xr.Dataset:
        dataset = netcdf.read(path)
        self.digests[path] = dataset.attrs["digest"]
        return dataset

    def tables(self) -> list[pd.DataFrame]:
        """Its inputs, if all are tables."""
        return [as_table(self.read(path)) for path in self.inputs]

    def judged_run(self, verdicts: Path, name: str) -> xr.Dataset:
        """A run file that a table of verdicts names."""
        return self.read(verdicts.parents[2] / "runs" / verdicts.parent.name / verdicts.stem / name)

    def manifest(self, path: Path) -> Record:
        listing = read_listing(path)
        self.digests[path] = listing["digest"]
        return listing

    def runs(self, manifest: Path, stage: int = -1) -> Iterator[xr.Dataset]:
        """The batches that a manifest lists for one stage of a scan, one at a time."""
        return self.listed_runs(manifest, self.manifest(manifest)["parameters"]["files_by_stage"][stage])

    def listed_runs(self, manifest: Path, names: Iterable[str]) -> Iterator[xr.Dataset]:
        listing = self.manifest(manifest)
        for name in names:
            batch = netcdf.read(manifest.parent / name)
            if batch.attrs["digest"] != listing["inputs"][name]:
                raise Damaged(manifest.parent / name, "is not the run that its manifest lists")
            yield batch

    def made_from(self, paths: Iterable[Path]) -> "Job":
        """For an output that rests on only some of what was read."""
        return replace(self, digests={path: self.digests[path] for path in paths})

    def record(self, kind: str, path: Path, **found: Any) -> Record:
        """`found` is what the job has decided itself, and joins its settings."""
        record = new_record(kind, self.stage, self.code, self.settings | found, relative_to(path, self.digests))
        return record | {"job_digest": self.job_digest}

    def write(self, kind: str, name: str, content: bytes) -> None:
        """`name` is within the study's folder."""
        path = self.outputs[0].parent / name
        write_with_sidecar(content, self.record(kind, path), path)

    def write_data(self, name: str, table: pd.DataFrame) -> None:
        self.write("data", f"data/{name}.csv", as_csv(table))

    def write_dataset(self, kind: str, path: Path, dataset: xr.Dataset, **attributes: Any) -> "Job":
        """Returns the job for what is then made from that file alone."""
        netcdf.write(dataset := netcdf.stamped(dataset, self.record(kind, path), **attributes), path)
        return replace(self, digests={path: dataset.attrs["digest"]})

    def write_table(self, name: str, table: pd.DataFrame, meanings: Mapping[str, str]) -> "Job":
        """As NetCDF, which explains its columns, and as CSV. Parameters are not rounded: callers select by them."""
        given = [name for name in game_of(self.settings).axes if f"{name}_error" not in table]
        floats = table.select_dtypes(float).drop(columns=given, errors="ignore")
        table = table.assign(**{str(key): [float(f"{x:.{DIGITS}g}") + 0.0 for x in floats[key]] for key in floats})
        about = {"title": f"The table {name} of the study {self.settings['study']}", "seed": self.settings["seed"]}
        path = self.outputs[0].with_name(f"{name}.nc")
        further = self.write_dataset("measurement", path, as_dataset(table, "row", meanings), **about)
        further.write("table", f"{name}.csv", as_csv(table))
        return further
