"""The chain from a figure, table or run file back to its runs, as JSON values."""

import hashlib
import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from spatialpgg.errors import Damaged, NoRecord, Refusal
from spatialpgg.inputs.paths import is_file
from spatialpgg.provenance.record import Record, inputs_of
from spatialpgg.store import netcdf
from spatialpgg.store.files import INDEX, read_record, unlinked
from spatialpgg.store.picture_metadata import embedded_in
from spatialpgg.store.sidecar import read_listing, sidecar_of
from spatialpgg.store.tables import as_table

Chain = dict[str, dict[str, Any]]  # by path, each file after the first that was made from it
TABLES = ("stationarity", "boundaries")  # the kinds whose rows are part of the chain


def trace(path: Path, where: Mapping[str, float] | None = None, study: Path | None = None) -> Chain:
    """Each file has its `record`, or a `fault`; some have `rows`.

    `where` keeps only the columns at these values. `study` is the folder that a copied figure or table came from.
    """
    where, path = where or {}, _original(path, study) if study else unlinked(path)
    chain: Chain = {str(path): _first_link(path)}
    waiting = list(inputs_of(path, chain[str(path)]["record"]).items())
    while waiting:
        source, digest = waiting.pop(0)
        if str(source) in chain:
            continue
        try:
            record = read_record(source)
        except Damaged as damage:
            chain[str(source)] = {"digest": digest, "fault": damage.fault}
            continue
        if _matches(record, where):
            chain[str(source)] = {"digest": digest, "record": record}
            if record["digest"] != digest:
                chain[str(source)]["fault"] = "changed since the file above it was made"
            waiting += inputs_of(source, record).items()
    for name, link in chain.items():
        if link.get("record", {}).get("kind") in TABLES:
            link["rows"] = _rows(as_table(netcdf.read(Path(name))), where)
    kinds = [link["record"]["kind"] for link in chain.values() if "record" in link and _matches(link["record"], where)]
    if where and "run" not in kinds:
        wanted = ", ".join(f"{name} = {value:g}" for name, value in where.items())
        faults = "".join(f"\n{name}: {link['fault']}" for name, link in chain.items() if "fault" in link)
        advice = faults or "; give values that its study fixes for a column, or leave them out to see all"
        raise Refusal(f"no run with {wanted} was found behind {path}{advice}")
    return chain


def is_broken(chain: Chain) -> bool:
    """Inputs are missing by nature from a copied file and from a publication, but not from a study."""
    faults = {link["fault"] for link in chain.values() if "fault" in link}
    if faults != {"missing"}:
        return bool(faults)
    for folder in Path(next(iter(chain))).absolute().parents[:4]:
        if (folder / INDEX).is_file():
            return read_listing(folder / INDEX)["kind"] == "index"
    return False


def _first_link(path: Path) -> dict[str, Any]:
    try:
        record = read_record(path)
    except NoRecord:
        if (lineage := embedded_in(path.read_bytes())) is None:
            raise
        return {"record": lineage, "note": "read from the picture itself, whose pixels are not checked"}
    return {"digest": record["digest"], "record": record}


def _original(copy: Path, study: Path) -> Path:
    if not is_file(copy):
        raise Damaged(copy, "missing")
    digest = hashlib.sha256(copy.read_bytes()).digest()
    for path in sorted(path for path in study.iterdir() if path.name.endswith(copy.suffix)):
        if is_file(path) and sidecar_of(path).exists() and hashlib.sha256(path.read_bytes()).digest() == digest:
            return Path(os.path.normpath(path))
    raise Refusal(f"{study} holds no figure or table with the bytes of {copy}")


def _matches(record: Record, where: Mapping[str, float]) -> bool:
    """Files that are not about one column match anything."""
    values = record["parameters"] if record["kind"] == "run" else record["parameters"].get("fixed", {})
    held = {name: np.atleast_1d(values[name]) for name in where if name in values}
    return all(where[name] in each for name, each in held.items())


def _rows(table: pd.DataFrame, where: Mapping[str, float]) -> list[dict[str, Any]]:
    for name, value in where.items():
        if name not in table:
            raise Refusal(f"{name}: the runs have no such parameter")
        if f"{name}_error" not in table:
            table = table[table[name] == value]
    return json.loads(table.to_json(orient="records", double_precision=15))
