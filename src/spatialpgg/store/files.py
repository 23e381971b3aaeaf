"""Any stored file: its checked record, and the files that it was made from."""

import os
from collections.abc import Iterable
from pathlib import Path

from spatialpgg.errors import NoRecord, Refusal
from spatialpgg.inputs.paths import is_file
from spatialpgg.provenance.record import Record, inputs_of
from spatialpgg.store import sidecar

# Files in a study's folder
INDEX = "digests.json"
PAGE = "index.html"
STUDY = "study.yaml"

HDF5_SIGNATURE = b"\x89HDF"


def read_record(path: Path) -> Record:
    """Return the record of any file. Raise Damaged unless the file is what its record says."""
    if path.is_dir():
        raise Refusal(f"{path} is a folder; name a file in it")
    if path.suffix == ".nc" or is_netcdf(path):
        from spatialpgg.store import netcdf  # it loads xarray, which reading the Snakefile does without

        return netcdf.record_of(netcdf.read(path))
    if path.suffix == ".json":
        return sidecar.read_listing(path)
    if path.suffix in sidecar.WITH_SIDECAR or not path.exists():
        return sidecar.read_sidecar(path)
    raise NoRecord(path, "is no run, table or figure of spatialpgg")


def is_netcdf(path: Path) -> bool:
    """Whether a file begins as NetCDF-4 does. A run file may have any name."""
    if not is_file(path):
        return False
    with path.open("rb") as file:
        return file.read(len(HDF5_SIGNATURE)) == HDF5_SIGNATURE


def follow_links(path: Path) -> Path:
    """Return where a file really lies, since its record names its inputs from there.

    A path without symbolic links stays relative if it was typed so.
    """
    real = Path(os.path.realpath(path))
    has_links = real != Path(os.path.normpath(path.absolute()))
    return real if has_links else Path(os.path.normpath(path))


def upstream(paths: Iterable[Path]) -> dict[Path, str]:
    """Return the digests of these files and of all behind them. Runs are taken from their manifests, unread."""
    digests: dict[Path, str] = {}
    waiting = list(paths)
    seen = set()
    while waiting:
        path = waiting.pop()
        if path in seen:
            continue
        seen.add(path)
        record = read_record(path)
        inputs = inputs_of(path, record)
        digests.update(inputs)
        digests[path] = record["digest"]
        if record["kind"] != "manifest":
            waiting.extend(inputs)
    return dict(sorted(digests.items()))
