"""An unfinished run on disk: a line of JSON, the arrays of its PartialRun in NumPy's format, and the SHA-256 of both.

On an ensemble the edges of its graphs follow those arrays. Nothing is compressed, since a job that is told to stop has
only seconds.
"""

import hashlib
import json
import logging
import os
from contextlib import suppress
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from spatialpgg.engine.partial_run import PartialRun, RunUnderWay
from spatialpgg.model.lattices import Graph
from spatialpgg.model.run import Run, dynamics_of
from spatialpgg.provenance.record import canonical
from spatialpgg.store.atomic import replacing, set_aside
from spatialpgg.store.upgrade import dynamics_in

FORMAT_VERSION = 1
ALWAYS_STORED = ("reached", "series", "snapshots", "lattices", "extinct", "spread", "raised")  # in this order
UNUSED_MARK = np.zeros(0, bool)  # holds the place of a mark that the run lacks
DIGEST_BYTES = 32
BLOCK_BYTES = 2**22  # that are digested at a time
LONGER_NAME = len(".checkpoint.unused")  # than that of the result
MISMATCHES = {  # why a checkpoint is of no use, by the key of its header that differs
    "format_version": "has another format version",
    "dynamics": "comes from other simulation code",
    "parameters": "comes from other parameters",
    "start_digest": "comes from another start",
}

log = logging.getLogger(__name__)


def checkpoint_of(result: Path) -> Path:
    return result.with_name(f"{result.name}.checkpoint")


def save(run: Run, partial: PartialRun, path: Path) -> None:
    with replacing(path) as temporary, temporary.open("w+b") as file:
        file.write(canonical(_header(run)).encode() + b"\n")
        for name in _stored_names(run):
            _write_array(file, partial.arrays.get(name, UNUSED_MARK))
        for graph in run.distinct_graphs():
            _write_array(file, graph.edges)
        digest = _digest(file, file.tell())
        file.write(digest)


def load(run: Run, path: Path) -> RunUnderWay | None:
    """Return the run as it was saved, or None.

    A checkpoint that cannot be used is set aside: it may hold days of the run that the user meant to ask for.
    """
    try:
        with path.open("rb") as file:  # only once, since another job may replace it at any time
            fault = _fault(run, file)
            if fault is None:
                partial = _read_arrays(run, file)
                return RunUnderWay(_with_saved_graphs(run, file), partial)
    except FileNotFoundError:
        return None
    with suppress(FileNotFoundError):  # another job was quicker
        unused = set_aside(path, ".unused")
        log.warning("the checkpoint %s %s, and is not used; it is set aside as %s", path, fault, unused.name)
    return None


def _header(run: Run) -> dict[str, Any]:
    """Return the first line, which says whose checkpoint this is."""
    start = run.start.encode() if isinstance(run.start, str) else run.start.astype("<i4").tobytes()
    return {
        "format_version": FORMAT_VERSION,
        "kind": "checkpoint",
        "dynamics": dynamics_of(run),
        "parameters": run.settings,
        "start_digest": hashlib.sha256(start).hexdigest(),
    }


def _stored_names(run: Run) -> list[str]:
    """Return the names of the arrays, in their order. The file does not hold these names, so the order must stay."""
    layout = run.game.layout(run)
    names = list(ALWAYS_STORED)
    names += [mark for mark in layout.marks if mark not in ALWAYS_STORED]
    if layout.words:
        names += ["traits", "trait_snapshots"]
    if run.keeps_averages:
        names.append("averages")
    return names


def _write_array(file: BinaryIO, array: np.ndarray) -> None:
    """Do as np.save does, which would not say why a write failed."""
    array = np.ascontiguousarray(array)
    header = np.lib.format.header_data_from_array_1_0(array)
    np.lib.format.write_array_header_1_0(file, header)
    file.write(array.reshape(-1).view(np.uint8).data)


def _read_arrays(run: Run, file: BinaryIO) -> PartialRun:
    arrays = {name: np.load(file, allow_pickle=False) for name in _stored_names(run)}
    partial = PartialRun.from_arrays(arrays)
    marks_in_use = run.game.layout(run).marks
    partial.marks = {name: partial.marks[name] for name in marks_in_use}
    return partial


def _with_saved_graphs(run: Run, file: BinaryIO) -> Run:
    def next_graph(seed: int) -> Graph:
        return Graph.of(np.arange(run.size), np.load(file, allow_pickle=False), is_new=False)

    return run.with_graphs(next_graph)


def _fault(run: Run, file: BinaryIO) -> str | None:
    """Say why the run cannot resume from this file. If it can, the file is left at its first array."""
    content_bytes = os.fstat(file.fileno()).st_size - DIGEST_BYTES
    digest = _digest(file, content_bytes)
    if file.read() != digest:
        return "is damaged"

    file.seek(0)
    found = json.loads(file.readline())
    found["dynamics"] = dynamics_in(found)
    wanted = _header(run)
    for key, why in MISMATCHES.items():
        if found.get(key) != wanted[key]:
            return why
    return None


def _digest(file: BinaryIO, length: int) -> bytes:
    """Return the SHA-256 of the first `length` bytes. The file is left just after them."""
    digest = hashlib.sha256()
    file.seek(0)
    while length > 0:
        block = file.read(min(length, BLOCK_BYTES))
        if not block:
            break
        digest.update(block)
        length -= len(block)
    return digest.digest()
