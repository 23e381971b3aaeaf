"""The chain from a figure, table or run file back to its runs, as JSON values."""

import json
import os
from collections import deque
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypedDict

import numpy as np
import pandas as pd

from spatialpgg.errors import Damaged, NoRecord, Refusal
from spatialpgg.inputs.paths import is_file
from spatialpgg.provenance.record import Record, inputs_of
from spatialpgg.store import netcdf
from spatialpgg.store.files import INDEX, follow_links, read_record
from spatialpgg.store.picture_metadata import embedded_record
from spatialpgg.store.sidecar import read_listing, sidecar_of
from spatialpgg.store.tables import as_table

KINDS_WITH_ROWS = ("stationarity", "boundaries")

Row = dict[str, Any]


class Link(TypedDict, total=False):
    """One file of a chain, as `trace --json` prints it."""

    digest: str  # as the file that was made from it has recorded
    record: Record  # unless it is damaged or missing
    fault: str
    note: str  # in place of the digest, for a picture without its sidecar
    rows: list[Row]  # of the KINDS_WITH_ROWS


Chain = dict[str, Link]  # by path, each file after the first that was made from it


def trace(path: Path, where: Mapping[str, float] | None = None, study: Path | None = None) -> Chain:
    """Return a file and all that it was made from.

    `where` keeps only the columns at these values. `study` is the folder that a copied figure or table came from.
    """
    where = where or {}
    path = _find_original(path, study) if study else follow_links(path)
    chain = _follow_inputs(path, where)
    for name, link in chain.items():
        if kind_of(link) in KINDS_WITH_ROWS:
            table = as_table(netcdf.read(Path(name)))
            link["rows"] = _rows_at(table, where)
    if where:
        _check_has_run(chain, where, path)
    return chain


def kind_of(link: Link) -> str | None:
    """Return the kind of a file, or None if its record could not be read."""
    return link["record"]["kind"] if "record" in link else None


def is_broken(chain: Chain) -> bool:
    """Whether a file of the chain has changed or is lost.

    Inputs are missing by nature from a copied file and from a publication, but not from a study.
    """
    faults = {link["fault"] for link in chain.values() if "fault" in link}
    if faults == {"missing"}:
        first = next(iter(chain))
        return _lies_in_study(Path(first))
    return bool(faults)


def _lies_in_study(path: Path) -> bool:
    for folder in path.absolute().parents[:4]:  # the deepest is STUDY/runs/PRODUCT/PART/FILE
        if (folder / INDEX).is_file():
            return read_listing(folder / INDEX)["kind"] == "index"
    return False


def _find_original(copy: Path, study: Path) -> Path:
    """Return the figure or table of a study that has the same bytes as a copy."""
    if not is_file(copy):
        raise Damaged(copy, "missing")
    content = copy.read_bytes()
    for path in sorted(study.iterdir()):
        is_candidate = path.name.endswith(copy.suffix) and is_file(path) and sidecar_of(path).exists()
        if is_candidate and path.read_bytes() == content:
            return Path(os.path.normpath(path))
    raise Refusal(f"{study} holds no figure or table with the bytes of {copy}")


def _follow_inputs(path: Path, where: Mapping[str, float]) -> Chain:
    first = _first_link(path)
    chain = {str(path): first}
    waiting = deque(inputs_of(path, first["record"]).items())
    while waiting:
        source, digest = waiting.popleft()
        if str(source) in chain:
            continue
        try:
            record = read_record(source)
        except Damaged as damage:
            chain[str(source)] = Link(digest=digest, fault=damage.fault)
            continue
        if not _is_at(record, where):
            continue
        link = Link(digest=digest, record=record)
        if record["digest"] != digest:
            link["fault"] = "changed since the file above it was made"
        chain[str(source)] = link
        waiting.extend(inputs_of(source, record).items())
    return chain


def _first_link(path: Path) -> Link:
    try:
        record = read_record(path)
    except NoRecord:
        embedded = embedded_record(path.read_bytes())
        if embedded is None:
            raise
        return Link(record=embedded, note="read from the picture itself, whose pixels are not checked")
    return Link(digest=record["digest"], record=record)


def _is_at(record: Record, where: Mapping[str, float]) -> bool:
    """Whether a file is about these values. One that is not about a single column is about any."""
    parameters = record["parameters"]
    held = parameters if record["kind"] == "run" else parameters.get("fixed", {})
    return all(value in np.atleast_1d(held[name]) for name, value in where.items() if name in held)


def _rows_at(table: pd.DataFrame, where: Mapping[str, float]) -> list[Row]:
    for name, value in where.items():
        if name not in table:
            raise Refusal(f"{name}: the runs have no such parameter")
        is_measured = f"{name}_error" in table
        if not is_measured:
            table = table[table[name] == value]
    return json.loads(table.to_json(orient="records", double_precision=15))


def _check_has_run(chain: Chain, where: Mapping[str, float], path: Path) -> None:
    """Refuse values that no run has. The message names any damage that may hide one."""
    if any(kind_of(link) == "run" and _is_at(link["record"], where) for link in chain.values()):
        return
    wanted = ", ".join(f"{name} = {value:g}" for name, value in where.items())
    faults = "".join(f"\n{name}: {link['fault']}" for name, link in chain.items() if "fault" in link)
    advice = faults or "; give values that its study fixes for a column, or leave them out to see all"
    raise Refusal(f"no run with {wanted} was found behind {path}{advice}")
