"""The runs that a simulation job has listed."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import xarray as xr

from spatialpgg.store import netcdf
from spatialpgg.store.record import Damaged, Record


def listed_runs(manifest: Path, listing: Record, names: Iterable[str]) -> Iterator[xr.Dataset]:
    """One at a time. `listing` is what the manifest holds."""
    for name in names:
        batch = netcdf.read(manifest.parent / name)
        if batch.attrs["digest"] != listing["inputs"][name]:
            raise Damaged(manifest.parent / name, "is not the run that its manifest lists")
        yield batch
