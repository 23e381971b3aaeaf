"""Any stored file: its checked record, and the files that it was made from."""

import os
from collections.abc import Iterable
from pathlib import Path

from spatialpgg.errors import NoRecord, Refusal
from spatialpgg.inputs.paths import is_file
from spatialpgg.provenance.record import Record, inputs_of
from spatialpgg.store import sidecar

INDEX, PAGE, STUDY = "digests.json", "index.html", "study.yaml"  # in a study's folder


def read_record(path: Path) -> Record:
    """Raises Damaged unless the file is what its record says."""
    if path.is_dir():
        raise Refusal(f"{path} is a folder; name a file in it")
    if path.suffix == ".nc" or is_netcdf(path):
        from spatialpgg.store import netcdf  # it loads xarray, which reading the Snakefile does without

        return netcdf.record_of(netcdf.read(path))
    if path.suffix == ".json":
        return sidecar.read_listing(path)
    if path.suffix in sidecar.ACCOMPANIED or not path.exists():
        return sidecar.read_sidecar(path)
    raise NoRecord(path, "is no run, table or figure of spatialpgg")


def is_netcdf(path: Path) -> bool:
    """A run file may have any name."""
    if not is_file(path):
        return False
    with path.open("rb") as file:
        return file.read(4) == b"\x89HDF"


def unlinked(path: Path) -> Path:
    """A record names its inputs from where its file really lies. A path without symbolic links stays as typed."""
    real = Path(os.path.realpath(path))
    return Path(os.path.normpath(path)) if real == Path(os.path.normpath(path.absolute())) else real


def upstream(paths: Iterable[Path]) -> dict[Path, str]:
    """The digests of these files and of all behind them. Runs are taken from their manifests, unread."""
    digests: dict[Path, str] = {}
    waiting, seen = list(paths), set()
    while waiting:
        if (path := waiting.pop()) not in seen:
            seen.add(path)
            record = read_record(path)
            digests |= inputs_of(path, record) | {path: record["digest"]}
            waiting += [] if record["kind"] == "manifest" else inputs_of(path, record)
    return dict(sorted(digests.items()))
