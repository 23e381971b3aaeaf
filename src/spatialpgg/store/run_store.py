"""The folder in which studies share their runs. A run is found by its settings and the dynamics that made it."""

import logging
import os
import re
import shutil
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import xarray as xr

from spatialpgg.errors import Damaged
from spatialpgg.model.run import Run, dynamics_of
from spatialpgg.provenance.record import canonical, digest_of
from spatialpgg.store import netcdf
from spatialpgg.store.atomic import DAMAGED, REPLACED, replacing, set_aside
from spatialpgg.store.upgrade import dynamics_in

STORE = Path("results", "runs")
RUN_NAME = re.compile(r"[0-9a-f]{16}-\d+\.nc")  # of a file in the store

log = logging.getLogger(__name__)


class RunStore:
    """Holds runs that their settings define in full: a start that is an array goes by its digest there."""

    def __init__(self, root: Path = STORE, copies: Path | None = None) -> None:
        """`copies` is a study's own folder of runs, which outlives the store when the study is moved."""
        self._root, self._copies = root, copies

    def path(self, run: Run) -> Path:
        """Only the folder depends on the dynamics, so that studies can be compared file by file."""
        return self._root / dynamics_of(run)[:12] / f"{_family(run)}-{run.rounds}.nc"

    def link(self, run: Run, folder: Path) -> Path:
        """Give a study its own name for a stored run. Another file that has the name is not lost."""
        stored = self.path(run)
        own = folder / stored.name
        if own.exists() and not own.samefile(stored) and not self.keep(own):
            log.warning("%s is not the stored run; it is set aside as %s", own, set_aside(own, REPLACED).name)
        return _linked(stored, folder)

    def keep(self, path: Path) -> bool:
        """Take in a study's run file, if the store lacks it. Return whether it may now be deleted from the study."""
        if not RUN_NAME.fullmatch(path.name):
            return False
        try:
            record = netcdf.read(path).attrs
            stored = self._root / dynamics_in(record)[:12] / path.name
            if not os.path.lexists(stored):
                _linked(path, stored.parent)
            if stored.resolve() == path.resolve():  # a symbolic link is no second copy
                return path.is_symlink()
            return stored.samefile(path) or netcdf.read(stored).attrs["digest"] == record["digest"]
        except (Damaged, FileNotFoundError):
            return False

    def shorter(self, run: Run) -> xr.Dataset | None:
        folder = self.path(run).parent
        families = {_family(run), _family(replace(run, rounds=0))}  # a run that records every round needs no averages
        paths = [path for family in families for path in folder.glob(f"{family}-*.nc")]
        lengths = {path.stem.rpartition("-")[2] for path in paths}
        shorter = sorted((int(text) for text in lengths if text.isdigit() and int(text) < run.rounds), reverse=True)
        begun = next((found for rounds in shorter if (found := self.read(replace(run, rounds=rounds)))), None)
        log.info("simulating %s from round %d", self.path(run).name, begun.attrs["rounds"] if begun else 0)
        return begun

    def read(self, run: Run) -> xr.Dataset | None:
        path = self.path(run)
        if not path.exists() and self._copies:
            with suppress(Damaged):
                if dynamics_in(netcdf.read(self._copies / path.name).attrs) == dynamics_of(run):
                    _linked(self._copies / path.name, path.parent)
        if not path.exists():
            return None
        try:
            dataset = netcdf.read(path)
            if dataset.attrs["parameters"] != canonical(run.settings):
                raise Damaged(path, "holds another run than its name says")
        except Damaged as damage:
            log.warning("%s; it is set aside and made again", damage)
            with suppress(FileNotFoundError):  # another job was quicker
                set_aside(path, DAMAGED)
            return None
        return dataset


def store_beside(study: Path) -> RunStore | None:
    """Return the store of a study's folder, or None if the study has been moved away from any."""
    results = Path(os.path.normpath(study.absolute())).parent
    root = results / STORE.name
    if results.name == STORE.parent.name or any(root.glob("[0-9a-f]" * 12)):
        return RunStore(root)
    return None


def _linked(path: Path, folder: Path) -> Path:
    """A hard link, or a copy where there are none."""
    with replacing(folder / path.name) as partial:
        try:
            os.link(path.resolve(), partial)
        except OSError:
            shutil.copyfile(path, partial)
    return folder / path.name


def _family(run: Run) -> str:
    """Runs that differ only in their length."""
    return digest_of(run.settings | {"rounds": None})[:16]
