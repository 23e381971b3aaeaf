"""A job of the workflow at work: it reads its inputs, and writes each output with a record of what it has read."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from spatialpgg.errors import Damaged
from spatialpgg.games.graph_columns import graph_columns, with_graph_columns
from spatialpgg.games.registry import game_of
from spatialpgg.model.game import Game
from spatialpgg.provenance.record import Record, new_record, relative_to
from spatialpgg.store import netcdf
from spatialpgg.store.sidecar import read_listing, read_sidecar, write_with_sidecar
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

    # Reading

    def read(self, path: Path) -> xr.Dataset:
        dataset = netcdf.read(path)
        self.digests[path] = dataset.attrs["digest"]
        return dataset

    def tables(self) -> list[pd.DataFrame]:
        """Read all its inputs, which must be tables."""
        return [self._table(path) for path in self.inputs]

    def _table(self, path: Path) -> pd.DataFrame:
        """Of a table that is kept from a publication, there is only the CSV file."""
        if path.suffix != ".csv":
            return as_table(self.read(path))
        self.digests[path] = read_sidecar(path)["digest"]
        return pd.read_csv(path, keep_default_na=False)

    def judged_run(self, verdicts: Path, name: str) -> xr.Dataset:
        """Read a run file that a table of verdicts names. That table is STUDY/stationarity/PRODUCT/PART.nc."""
        study = verdicts.parents[2]
        product = verdicts.parent.name
        return self.read(study / "runs" / product / verdicts.stem / name)

    def manifest(self, path: Path) -> Record:
        listing = read_listing(path)
        self.digests[path] = listing["digest"]
        return listing

    def runs(self, manifest: Path) -> Iterator[xr.Dataset]:
        """Read the batches of a manifest's last stage, one at a time."""
        names = self.manifest(manifest)["parameters"]["files_by_stage"][-1]
        return self.listed_runs(manifest, names)

    def listed_runs(self, manifest: Path, names: Iterable[str]) -> Iterator[xr.Dataset]:
        """Read these batches of a manifest, one at a time. A record names only the manifest, which vouches for them."""
        listed_digests = self.manifest(manifest)["inputs"]
        for name in names:
            path = manifest.parent / name
            batch = netcdf.read(path)
            if batch.attrs["digest"] != listed_digests[name]:
                raise Damaged(path, "is not the run that its manifest lists")
            yield batch

    # Writing

    def made_from(self, paths: Iterable[Path]) -> "Job":
        """Return the job for an output that rests on only some of what was read."""
        return replace(self, digests={path: self.digests[path] for path in paths})

    def record(self, kind: str, path: Path, **found: Any) -> Record:
        """Return the record of an output. `found` is what the job has decided itself, and joins its settings."""
        inputs = relative_to(path, self.digests)
        record = new_record(kind, self.stage, self.code, self.settings | found, inputs)
        return record | {"job_digest": self.job_digest}

    def write(self, kind: str, name: str, content: bytes) -> None:
        """Write a file with its record beside it. `name` is within the study's folder."""
        path = self.outputs[0].parent / name
        write_with_sidecar(content, self.record(kind, path), path)

    def write_data(self, name: str, table: pd.DataFrame) -> None:
        """Write the numbers that a figure shows."""
        self.write("data", f"data/{name}.csv", as_csv(table))

    def write_dataset(self, kind: str, path: Path, dataset: xr.Dataset, **attributes: Any) -> "Job":
        """Write a NetCDF file, and return the job for what is then made from that file alone."""
        stamped = netcdf.stamped(dataset, self.record(kind, path), **attributes)
        netcdf.write(stamped, path)
        return replace(self, digests={path: stamped.attrs["digest"]})

    def write_table(self, name: str, table: pd.DataFrame, meanings: Mapping[str, str]) -> "Job":
        """Write a table as NetCDF, which explains its columns, and as CSV. Return the job for what is made from it."""
        game = game_of(self.settings)
        table = _with_results_rounded(table, parameters=game.axes)
        table = with_graph_columns(game, _without_usual_choices(game, table))
        meanings = {column: number.meaning for column, number in graph_columns(game).items()} | dict(meanings)
        from_dataset = self.write_dataset(
            "measurement",
            self.outputs[0].with_name(f"{name}.nc"),
            as_dataset(table, "row", meanings),
            title=f"The table {name} of the study {self.settings['study']}",
            seed=self.settings["seed"],
        )
        from_dataset.write("table", f"{name}.csv", as_csv(table))
        return from_dataset


def _without_usual_choices(game: Game, table: pd.DataFrame) -> pd.DataFrame:
    """Leave out the column of an option such as `update`, unless some row has an unusual choice."""
    combinations = table.filter(items=list(game.choices)).drop_duplicates().to_dict("records")
    needed = {name for choices in combinations for name in game.choices_in(choices)}
    unneeded = [name for name in game.usual_choices({}) if name in table and name not in needed]
    return table.drop(columns=unneeded)


def _with_results_rounded(table: pd.DataFrame, parameters: Iterable[str]) -> pd.DataFrame:
    """Round what was measured. A parameter without an error was given, and stays, since callers select by it."""
    given = {name for name in parameters if f"{name}_error" not in table}
    rounded = table.copy()
    for column in table.select_dtypes(float):
        if column not in given:
            rounded[column] = [_rounded(value) for value in table[column]]
    return rounded


def _rounded(value: float) -> float:
    return float(f"{value:.{DIGITS}g}") + 0.0  # the sum turns -0.0 into 0.0
