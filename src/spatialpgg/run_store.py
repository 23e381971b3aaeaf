"""The folder in which studies share their runs. A run is found by its parameters and the simulation code's digest."""

import logging
import os
import shutil
from dataclasses import replace
from pathlib import Path

import xarray as xr

from spatialpgg.fingerprint import SIMULATION, code_digest
from spatialpgg.model.parameters import Run
from spatialpgg.settings import parameters_of
from spatialpgg.simulation import compute
from spatialpgg.store import netcdf
from spatialpgg.store.atomic import replacing
from spatialpgg.store.record import Damaged, canonical, digest_of

log = logging.getLogger(__name__)


class RunStore:
    """Holds runs with named starts, which their parameters define in full."""

    def __init__(self, root: Path) -> None:
        self._folder = root / code_digest(SIMULATION)[:12]

    def path(self, run: Run) -> Path:
        """The file's name does not depend on the code, so studies made by different releases can be compared."""
        return self._folder / f"{_family(run)}-{run.rounds}.nc"

    def fetch(self, run: Run) -> xr.Dataset:
        """Read a run. If it is not there, simulate it, from the end of the longest shorter one."""
        if (stored := self._read(run)) is not None:
            return stored
        lengths = (path.stem.rpartition("-")[2] for path in self._folder.glob(f"{_family(run)}-*.nc"))
        shorter = sorted((int(text) for text in lengths if text.isdigit() and int(text) < run.rounds), reverse=True)
        begun = next((found for rounds in shorter if (found := self._read(replace(run, rounds=rounds)))), None)
        log.info("simulating %s from round %d", self.path(run).name, begun.attrs["rounds"] if begun else 0)
        dataset = compute(run, begun)
        netcdf.write(dataset, self.path(run), keep_existing=True)
        return dataset

    def link(self, run: Run, folder: Path) -> Path:
        """Give a study its own name for a stored run: a hard link, or a copy where there are none."""
        stored = self.path(run)
        with replacing(folder / stored.name) as partial:
            try:
                os.link(stored, partial)
            except OSError:
                shutil.copyfile(stored, partial)
        return folder / stored.name

    def _read(self, run: Run) -> xr.Dataset | None:
        path = self.path(run)
        if not path.exists():
            return None
        try:
            dataset = netcdf.read(path)
            if dataset.attrs["parameters"] != canonical(parameters_of(run)):
                raise Damaged(path, "holds another run than its name says")
        except Damaged as damage:
            log.warning("%s; it is set aside and made again", damage)
            path.replace(path.with_suffix(".damaged"))
            return None
        return dataset


def _family(run: Run) -> str:
    """Runs that differ only in their length."""
    return digest_of(parameters_of(run) | {"rounds": None})[:16]
