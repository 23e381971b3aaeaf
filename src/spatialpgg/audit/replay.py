"""Simulate a run again from its file alone, and compare."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import xarray as xr

from spatialpgg.meter import SILENT, Meter
from spatialpgg.model.parameters import AXES, EngineName, Run
from spatialpgg.refusal import Refusal
from spatialpgg.simulation import compute, run_of
from spatialpgg.store import netcdf
from spatialpgg.store.record import check_version

# Attributes that repeat parameters.
MIRRORED = ("engine", "generator", "seed", "size", "rounds", "punishment", "start", "reading")


class Replay(NamedTuple):
    runs: int
    engine: str
    difference: str | None
    same_code: bool


def replay(
    path: Path,
    engine: EngineName | None = None,
    lane: int | None = None,
    where: Mapping[str, float] | None = None,
    cores: int = 1,
    meter: Meter = SILENT,
) -> Replay:
    """The digests are ignored: a forger can recompute them. `lane` or `where` picks from a batch."""
    recorded = netcdf.read_unchecked(path)
    check_version(path, recorded.attrs)
    if recorded.attrs.get("kind") != "run":
        raise Refusal(f"{path} is no run file; spatialpgg trace leads to the runs behind it")
    try:
        whole = run_of(recorded)
    except (KeyError, TypeError, ValueError) as error:
        raise Refusal(f"{path} does not record a run that can be simulated: {error}") from None
    if engine and (engine == "events") != (whole.engine == "events"):
        raise Refusal(f"engine: {whole.engine} made this run, and the bits of {engine} are others by design")
    picks = picks_of(whole, lane, where or {})
    run = replace(
        whole, engine=engine or whole.engine, **{name: getattr(whole, name)[at] for name, at in picks.items()}
    )
    fresh = compute(run, cores=cores, meter=meter)
    if any(recorded.sizes.get(name) != len(getattr(whole, name)) for name in picks):
        difference: str | None = "the file's dimensions are not those of its parameters"
    else:
        difference = first_difference(recorded.isel(picks), fresh)
    expected = fresh.attrs | {"engine": whole.engine}  # the replay may use another
    for name in MIRRORED:
        if name not in picks and str(recorded.attrs.get(name)) != str(expected[name]):
            difference = difference or f"the attribute {name} is {recorded.attrs.get(name)}, not {expected[name]}"
    same_code = recorded.attrs.get("code_digest") == fresh.attrs["code_digest"]
    return Replay(len(run.points) * len(run.seeds), run.engine, difference, same_code)


def picks_of(run: Run, lane: int | None, where: Mapping[str, float]) -> dict[str, int]:
    """The place along each dimension that a lane's number or some values name."""
    shape = [len(getattr(run, name)) for name in run.dimensions]
    picks = {}
    if lane is not None:
        if where or not 0 <= lane < np.prod(shape):
            raise Refusal(f"lane: should be from 0 to {int(np.prod(shape)) - 1}, and not be combined with values")
        picks = dict(zip(run.dimensions, map(int, np.unravel_index(lane, shape)), strict=True))
    for name, value in where.items():
        held = np.atleast_1d(getattr(run, name))
        nearest = int(np.abs(held - value).argmin())
        if not abs(held[nearest] - value) <= 1e-9:
            raise Refusal(f"{name}: the file holds no run at {value}; the nearest is {held[nearest]}")
        if name in run.dimensions:
            picks[name] = nearest
    return picks


def first_difference(recorded: xr.Dataset, fresh: xr.Dataset) -> str | None:
    """The earliest sample or snapshot that differs; else any other value."""
    if odd := sorted(map(str, set(recorded.variables) ^ set(fresh.variables))):
        return f"{odd[0]} is in only one of the file and the replay"
    found: list[tuple[float, int, str]] = []
    for name, variable in fresh.variables.items():
        ours, theirs = variable.to_numpy(), recorded.variables[name].to_numpy()
        if variable.dims != recorded.variables[name].dims or ours.shape != theirs.shape:
            return f"{name} has the shape {dict(recorded.variables[name].sizes)}, not {dict(variable.sizes)}"
        if str(sorted(variable.attrs.items())) != str(sorted(recorded.variables[name].attrs.items())):
            found.append((np.inf, len(found), f"{name} has other attributes"))
        places = np.argwhere(np.asarray(ours != theirs))
        if not len(places):
            continue
        clock = next((dim for dim in ("time", "snapshot") if dim in variable.dims), None)
        place = tuple(places[places[:, variable.dims.index(clock)].argmin() if clock else 0])
        labels = {str(dim): fresh[dim].to_numpy()[at] for dim, at in zip(variable.dims, place, strict=True)}
        round_ = labels.pop(clock) if clock else np.inf
        rest = ", ".join(f"{dim} = {labels[dim]}" for dim in (*AXES, "seed", "y", "x") if dim in labels)
        text = f"{name}{f' at round {round_}' if clock else ''}{f' ({rest})' if rest else ''}"
        found.append((round_, len(found), f"{text} is {theirs[place]} in the file, and {ours[place]} in the replay"))
    return min(found)[2] if found else None
