"""Where a run file first differs from its replay."""

import math
from typing import NamedTuple

import numpy as np
import xarray as xr

CLOCKS = ("time", "snapshot")  # the dimensions that count rounds


class _Difference(NamedTuple):
    round: float  # infinite for one that belongs to no round
    text: str


def first_difference(recorded: xr.Dataset, fresh: xr.Dataset) -> str | None:
    """Describe the earliest sample or snapshot that differs, or else any other value. Return None if there is none."""
    one_sided = set(recorded.variables) ^ set(fresh.variables)
    if one_sided:
        return f"{min(map(str, one_sided))} is in only one of the file and the replay"

    differences = []
    for name, replayed in fresh.variables.items():
        stored = recorded.variables[name]
        if stored.dims != replayed.dims or stored.shape != replayed.shape:
            return f"{name} has the shape {dict(stored.sizes)}, not {dict(replayed.sizes)}"
        if _attributes_in_words(stored) != _attributes_in_words(replayed):
            differences.append(_Difference(math.inf, f"{name} has other attributes"))
        if difference := _first_other_value(str(name), stored, fresh):
            differences.append(difference)
    if not differences:
        return None
    return min(differences, key=lambda difference: difference.round).text


def _attributes_in_words(variable: xr.Variable) -> str:
    """Return them as text, which can be compared even if one of them is an array."""
    return str(sorted(variable.attrs.items()))


def _first_other_value(name: str, stored: xr.Variable, fresh: xr.Dataset) -> _Difference | None:
    in_file = stored.to_numpy()
    in_replay = fresh.variables[name].to_numpy()
    differs = np.asarray(in_replay != in_file)
    if in_file.dtype.kind == in_replay.dtype.kind == "f":  # the payoff of an absent strategy is NaN in both
        differs &= ~(np.isnan(in_file) & np.isnan(in_replay))
    places = np.argwhere(differs)
    if len(places) == 0:
        return None

    clock = next((dimension for dimension in CLOCKS if dimension in stored.dims), None)
    earliest = places[:, stored.dims.index(clock)].argmin() if clock else 0
    place = tuple(places[earliest])
    labels = {str(dimension): fresh[dimension].to_numpy()[at] for dimension, at in zip(stored.dims, place, strict=True)}

    text = name
    round_ = math.inf
    if clock:
        round_ = labels.pop(clock)
        text += f" at round {round_}"
    if labels:
        coordinates = ", ".join(f"{dimension} = {label}" for dimension, label in labels.items())
        text += f" ({coordinates})"
    return _Difference(round_, f"{text} is {in_file[place]} in the file, and {in_replay[place]} in the replay")
