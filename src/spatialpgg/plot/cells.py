"""The numbers behind a picture of the lattice: what each site of a single run holds."""

import numpy as np
import xarray as xr

from spatialpgg.games.registry import game_of
from spatialpgg.model.description import trait_dims


def cells_at(run: xr.Dataset, round_: int, trait: str | None = None) -> np.ndarray:
    """Return the cells of a snapshot, or the values of a trait in it."""
    if trait:
        return _one_number_per_site(run, trait, run[trait].sel(snapshot=round_))
    return game_of(run.attrs).snapshot(run, round_)


def final_cells(run: xr.Dataset, trait: str | None = None) -> np.ndarray:
    """Return the cells after the last round, or the values of a trait then."""
    if trait:
        with_traits = game_of(run.attrs).with_final_traits(run)
        return _one_number_per_site(run, trait, with_traits[f"final_{trait}"])
    return run["final_state"].to_numpy()


def in_view(lattice: str, cells: np.ndarray) -> np.ndarray:
    """Return the cells that a picture shows: all, or the middle slice of a cubic lattice."""
    if lattice == "cubic" and cells.ndim == 3:
        return cells[len(cells) // 2]
    return cells


def _one_number_per_site(run: xr.Dataset, trait: str, values: xr.DataArray) -> np.ndarray:
    """A trait that is a table counts with its mean."""
    initial = game_of(run.attrs).traits[trait]
    return values.mean(trait_dims(trait, initial)).to_numpy()
