"""The folder in which studies share their runs. A run is found by its parameters and the simulation code's digest."""

import logging
import os
import shutil
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import xarray as xr

from spatialpgg.checkpoint import checkpoint_of
from spatialpgg.finished import store_folder
from spatialpgg.meter import Lines
from spatialpgg.model.parameters import Run
from spatialpgg.resuming import Pace, compute_into
from spatialpgg.settings import parameters_of
from spatialpgg.store import netcdf
from spatialpgg.store.atomic import replacing
from spatialpgg.store.record import Damaged, canonical, digest_of

log = logging.getLogger(__name__)


class RunStore:
    """Holds runs with named starts, which their parameters define in full."""

    def __init__(self, root: Path, pace: Pace | None = None) -> None:
        self._folder, self._pace = store_folder(root), pace or Pace()

    def path(self, run: Run) -> Path:
        """The file's name does not depend on the code, so studies made by different releases can be compared."""
        return self._folder / f"{_family(run)}-{run.rounds}.nc"

    def fetch(self, run: Run) -> xr.Dataset:
        """Read a run. If it is not there, simulate it, from its checkpoint or the end of the longest shorter one."""
        path = self.path(run)
        if (stored := self._read(run)) is not None:
            checkpoint_of(path).unlink(missing_ok=True)  # of a job that was killed, or overtaken
            return stored
        meter = Lines(log.info, path.name)
        return compute_into(path, run, lambda: self._shorter(run), self._pace, keep_existing=True, meter=meter)

    def link(self, run: Run, folder: Path) -> Path:
        """Give a study its own name for a stored run: a hard link, or a copy where there are none."""
        stored = self.path(run)
        with replacing(folder / stored.name) as partial:
            try:
                os.link(stored, partial)
            except OSError:
                shutil.copyfile(stored, partial)
        return folder / stored.name

    def _shorter(self, run: Run) -> xr.Dataset | None:
        lengths = (path.stem.rpartition("-")[2] for path in self._folder.glob(f"{_family(run)}-*.nc"))
        shorter = sorted((int(text) for text in lengths if text.isdigit() and int(text) < run.rounds), reverse=True)
        begun = next((found for rounds in shorter if (found := self._read(replace(run, rounds=rounds)))), None)
        log.info("simulating %s from round %d", self.path(run).name, begun.attrs["rounds"] if begun else 0)
        return begun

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
            with suppress(FileNotFoundError):  # another job was quicker
                path.replace(path.with_suffix(".damaged"))
            return None
        return dataset


def _family(run: Run) -> str:
    """Runs that differ only in their length."""
    return digest_of(parameters_of(run) | {"rounds": None})[:16]
