"""The numbers behind a series of snapshots, for the folder data/."""

import io
from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr

from spatialpgg.games.registry import game_of
from spatialpgg.plot.cells import cells_at, in_view
from spatialpgg.products.shown_run import ShownRun


def endings_table(rows: Sequence[ShownRun]) -> pd.DataFrame:
    """Return how many seeds of each row ended with each set of survivors."""
    variant = game_of(rows[0].run.attrs).variant.name
    records = []
    for number, (run, endings) in enumerate(rows, start=1):
        for survivors, count in endings.items():
            records.append(
                {
                    "row": number,
                    variant: run.attrs[variant],
                    "rounds": run.attrs["rounds"],
                    "survivors": survivors,
                    "count": count,
                    "seeds": sum(endings.values()),
                    "size": run.attrs["size"],
                }
            )
    return pd.DataFrame(records)


def lattices_csv(rows: Sequence[ShownRun], trait: str | None = None) -> bytes:
    """Return a line for each y of each picture, with a column for each site along it."""
    variant = game_of(rows[0].run.attrs).variant.name
    csv = io.BytesIO()
    for number, (run, _) in enumerate(rows, start=1):
        for round_ in run["snapshot"].to_numpy():
            lines = _lines_of_sites(run, round_, trait)
            if csv.tell() == 0:
                sites = ",".join(f"x{x}" for x in range(lines.shape[1]))
                csv.write(f"row,{variant},seed,round,y,{sites}\n".encode())
            picture = f"{number},{run.attrs[variant]},{run['seed'].item()},{round_}"
            for y, cells in enumerate(lines):
                values = ",".join(map(str, cells.tolist()))
                csv.write(f"{picture},{y},{values}\n".encode())
    return csv.getvalue()


def _lines_of_sites(run: xr.Dataset, round_: int, trait: str | None) -> np.ndarray:
    """Return what a picture shows, over y and the sites along it. A graph is one line."""
    lattice = game_of(run.attrs).lattice_in(run.attrs)
    shown = np.atleast_2d(in_view(lattice, cells_at(run, round_, trait)))
    return shown.reshape(len(shown), -1)
