"""The folder in which studies share their runs. A run is found by its settings and the dynamics that made it.

Its file is DYNAMICS/FAMILY-ROUNDS.nc. A family is the runs that differ only in their length.
"""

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
DYNAMICS_DIGITS = 12  # in the name of a folder
FAMILY_DIGITS = 16  # in the name of a file
RUN_NAME = re.compile(rf"[0-9a-f]{{{FAMILY_DIGITS}}}-\d+\.nc")

log = logging.getLogger(__name__)


class RunStore:
    """Holds runs that their settings define in full: a start that is an array goes by its digest there."""

    def __init__(self, root: Path = STORE, copies: Path | None = None) -> None:
        """`copies` is a study's own folder of runs, which outlives the store when the study is moved."""
        self._root = root
        self._copies = copies

    def path(self, run: Run) -> Path:
        """Return where a run is stored. Only the folder depends on the dynamics, so studies compare file by file."""
        return self._folder(dynamics_of(run)) / f"{_family(run)}-{run.rounds}.nc"

    def read(self, run: Run) -> xr.Dataset | None:
        """Return a stored run, or None if it has to be simulated. A damaged file is set aside."""
        self.restore(run)
        path = self.path(run)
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

    def restore(self, run: Run) -> None:
        """Take in the study's own file of a run that the store lacks, if it is whole and has today's dynamics."""
        path = self.path(run)
        if self._copies is None or path.exists():
            return
        copy = self._copies / path.name
        try:
            record = netcdf.read(copy).attrs
        except Damaged:
            return
        if dynamics_in(record) == dynamics_of(run):
            _link_or_copy(copy, path)

    def shorter(self, run: Run) -> xr.Dataset | None:
        """Return the longest stored run from which this one can go on, if any, and log where it will begin."""
        begun = None
        for rounds in self._shorter_lengths(run):
            begun = self.read(replace(run, rounds=rounds))
            if begun is not None:
                break
        first_round = 0 if begun is None or run.seeds_in_block else begun.attrs["rounds"]
        log.info("simulating %s from round %d", self.path(run).name, first_round)
        return begun

    def link(self, run: Run, folder: Path) -> Path:
        """Give a study its own name for a stored run, and return that. Another file that has the name is not lost."""
        return self.link_file(self.path(run), folder)

    def link_file(self, stored: Path, folder: Path) -> Path:
        """Do as `link` does, with a run file that is at hand."""
        own = folder / stored.name
        is_another_file = own.exists() and not own.samefile(stored)
        if is_another_file and not self.keep(own):
            aside = set_aside(own, REPLACED)
            log.warning("%s is not the stored run; it is set aside as %s", own, aside.name)
        _link_or_copy(stored, own)
        return own

    def keep(self, path: Path) -> bool:
        """Take in a study's run file, if the store lacks it. Return whether it may now be deleted from the study."""
        if not RUN_NAME.fullmatch(path.name):
            return False
        try:
            record = netcdf.read(path).attrs
            stored = self._folder(dynamics_in(record)) / path.name
            if not os.path.lexists(stored):
                _link_or_copy(path, stored)
            if stored.resolve() == path.resolve():  # a symbolic link is no second copy
                return path.is_symlink()
            return stored.samefile(path) or netcdf.read(stored).attrs["digest"] == record["digest"]
        except (Damaged, FileNotFoundError):
            return False

    def _folder(self, dynamics: str) -> Path:
        return self._root / dynamics[:DYNAMICS_DIGITS]

    def _shorter_lengths(self, run: Run) -> list[int]:
        """Return the lengths below its own at which a run may be stored, the longest first."""
        folder = self.path(run).parent
        families = {_family(run), _family(replace(run, rounds=0))}  # a run that records every round needs no averages
        lengths = set()
        for family in families:
            for path in folder.glob(f"{family}-*.nc"):
                rounds = path.stem.rpartition("-")[2]
                if rounds.isdigit() and int(rounds) < run.rounds:
                    lengths.add(int(rounds))
        return sorted(lengths, reverse=True)


def store_beside(study: Path) -> RunStore | None:
    """Return the store of a study's folder, or None if the study has been moved away from any."""
    results = Path(os.path.normpath(study.absolute())).parent
    root = results / STORE.name
    holds_runs = any(root.glob("[0-9a-f]" * DYNAMICS_DIGITS))
    if results.name == STORE.parent.name or holds_runs:
        return RunStore(root)
    return None


def _family(run: Run) -> str:
    return digest_of(run.settings | {"rounds": None})[:FAMILY_DIGITS]


def _link_or_copy(source: Path, target: Path) -> None:
    """Make a hard link, or a copy where there are none."""
    with replacing(target) as partial:
        try:
            os.link(source.resolve(), partial)
        except OSError:
            shutil.copyfile(source, partial)
