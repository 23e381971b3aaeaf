"""The position of one line, against lattice size and run length."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from spatialpgg.analysis.cycles import averaged
from spatialpgg.analysis.ensemble import WHY
from spatialpgg.analysis.front import last_apart, velocity
from spatialpgg.analysis.outcomes import outcomes
from spatialpgg.games.registry import game_of
from spatialpgg.lines.column import Line
from spatialpgg.lines.contest.scan import judged, with_shares
from spatialpgg.lines.slab.scan import WINDOW
from spatialpgg.lines.threshold.fits import (
    critical_decay,
    excess_densities,
    infinite_size,
    onset,
    settled_densities,
    standstill,
)
from spatialpgg.lines.threshold.values import mixed_side, vanishing, wanted_line
from spatialpgg.model.game import Game
from spatialpgg.model.lattices import dimension_of
from spatialpgg.products.thresholds.explanations import in_unresolved, no_fit, no_line, unsuited

Settings = Mapping[str, Any]

FRACTIONS = (4, 2, 1)  # each run is judged after a quarter, a half and all of its rounds
COLUMNS = {
    "below": "phase below the line, or throughout if there is none",
    "above": "phase above the line",
    "method": "what placed it: scan, front, onset or decay",
    "position": "value of the scanned parameter at the line",
    "error": "its standard error at this size: those of the next three that are known, in quadrature",
    "seed_error": "standard error over seeds",
    "window_shift": "change when the farthest third of the values is left out; for a scan, the grid's error",
    "time_shift": "change since half the rounds",
    "size_shift": "change since the next smaller lattice, which is no part of the error",
    "exponent": "exponent of the minority's density",
    "exponent_error": "its standard error, from the same three parts",
    "amplitude": "factor of that power law",
    "seeds": "number of seeds",
    **WHY,
    "extrapolated": "position on an infinite lattice: a straight line in 1/L through all sizes, at these rounds",
    "extrapolated_error": "its standard error",
}
POINTS = {
    "value": "value of the scanned parameter",
    "observable": "front_velocity in sites per round, a settled density, or the excess_density over critical decay",
    "mean": "its mean over seeds",
    "error": "its standard error",
    "seeds": "number of seeds behind it",
}
MEASURED = {"front": "front_velocity", "decay": "excess_density"}
PARTS = ("seed_error", "window_shift", "time_shift")


def thresholds(
    conditions: Iterable[tuple[Settings, Sequence[xr.Dataset], Sequence[xr.Dataset]]],
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """From each condition's job, the last stage of its scan, and its closer runs: the lines and their data."""
    rows, points = [], []
    for job, scanned, closer in conditions:
        game, axis = game_of(job), job["scan"]["axis"]
        keys = {key: job["fixed"].get(key, job.get(key)) for key in game.conditions if key != axis}
        if game.needs_contests:
            runs = judged(job, map(with_shares, scanned))[0]
        else:
            runs = pd.concat(map(outcomes, scanned), ignore_index=True)
        lowest, line = wanted_line(game, runs, axis, job["line"])
        keys |= {"below": line.below if line else lowest, "above": line.above if line else ""}
        found, name, data = _closely(game, job, line, closer) if line and closer else ([], "", pd.DataFrame())
        if found and not (job["start"] == "slab" and np.isnan(found[-1]["position"])):  # the scan is of slabs too
            rows += [keys | {"method": job["method"], "seeds": len(closer)} | each for each in found]
        else:
            if line is None:
                why = in_unresolved(runs, axis) or no_line(game, job, lowest, runs[axis])
            elif found:
                why = found[-1]["why"].replace("; ", ", and the position is the scan's; ", 1)
            else:
                why = "" if job["method"] == "scan" else unsuited(game, job["method"], line)
            rows.append(keys | _by_scan(job, line, runs) | {"why": why})
            name, data = game.sides.share, runs.pivot(index=axis, columns="seed", values=game.sides.share)
            if line:
                data = data.iloc[np.sort(np.abs(data.index - line.position).argsort(kind="stable")[: len(WINDOW) - 1])]
        around = {"value": data.index, "observable": name, "mean": data.mean(axis=1), "error": data.sem(axis=1)}
        case = {key: value for key, value in rows[-1].items() if key in game.conditions}
        points.append(pd.DataFrame(case | around | {"seeds": data.count(axis=1)}))
    # Where the method does not apply, each size and start has given the same scan.
    lines = pd.DataFrame(rows)
    lines = lines[~lines.drop(columns="why").duplicated()]
    return _with_errors(game, lines), pd.concat(points, ignore_index=True).drop_duplicates()


def _by_scan(job: Settings, line: Line | None, runs: pd.DataFrame) -> dict[str, Any]:
    row = {
        "method": "scan",
        "start": game_of(job).scan_start,
        "size": runs["size"].max(),
        "rounds": runs["rounds"].max(),
    }
    row |= {"seeds": runs["seed"].nunique()}
    if line is None:
        return row
    row |= {"position": line.position, "seed_error": line.seed_error, "time_shift": line.time_shift}
    return row | {"window_shift": np.hypot(line.grid_error, line.unresolved)}


def _closely(
    game: Game, job: Settings, line: Line, runs: Sequence[xr.Dataset]
) -> tuple[list[dict[str, Any]], str, pd.DataFrame]:
    """A row for each run length; and the name and the data, over (value, seed), of the fit to the whole runs."""
    values, time = runs[0][job["scan"]["axis"]].to_numpy(), runs[0]["time"].to_numpy()
    name, side = game.sides.share if job["method"] == "front" else vanishing(game, line), mixed_side(game, line)
    if job["method"] != "front":  # a velocity comes from two moments, and the others from means over time
        runs = [averaged(run) for run in runs]
    series = np.stack([game.series(run, name) for run in runs], axis=1)
    dimension = dimension_of(job.get("lattice", "square"))
    rows, before = [], np.full(3, np.nan)
    for fraction in FRACTIONS:
        kept = time <= time[-1] / fraction
        if job["method"] == "front":
            timed = partial(velocity, time[kept], size=job["size"], start=job["start"], dimension=dimension)
            data = np.array([[timed(share, end=last_apart(share)) for share in seeds] for seeds in series[..., kept]])
            fit = standstill(values, data)
        elif job["method"] == "onset":
            fit = onset(values, data := settled_densities(time[kept], series[..., kept], side), side)
        else:
            data = excess_densities(time[kept], series[..., kept], dimension)
            fit = critical_decay(values, data, side)
        parts = {"seed_error": fit.seed_error, "window_shift": fit.window_shift, "time_shift": fit.best - before}
        row = dict(zip(("position", "exponent", "amplitude"), fit.best, strict=True))
        for part, each in parts.items():
            row |= {part: each[0], f"exponent_{part}": each[1]}
        why = no_fit(job, line, data, series[..., kept][..., -1]) if np.isnan(fit.best[0]) else ""
        rows.append(row | {"rounds": job["rounds"] // fraction, "fraction": fraction, "why": why})
        before = fit.best
    return rows, MEASURED.get(job["method"], name), pd.DataFrame(data, index=values)


def _with_errors(game: Game, table: pd.DataFrame) -> pd.DataFrame:
    """An exponent that is lost without one of its seeds, or without the farthest values, has no error."""
    keys = [key for key in game.conditions if key in table]
    table = table.reindex(columns=[*keys, *COLUMNS, "fraction", *(f"exponent_{part}" for part in PARTS)])
    case = [key for key in keys if key not in ("size", "rounds")]
    for prefix in ("", "exponent_"):
        squares = table[[f"{prefix}{part}" for part in PARTS]] ** 2
        table[f"{prefix}error"] = np.sqrt(squares.sum(axis=1)).where(squares.iloc[:, :2].notna().all(axis=1))
    for _, rows in table.sort_values("size", kind="stable").groupby([*case, "fraction"], dropna=False):
        table.loc[rows.index, "size_shift"] = rows["position"].diff()
        limit = infinite_size(*rows[["size", "position", "error"]].to_numpy(float).T)
        table.loc[rows.index, ["extrapolated", "extrapolated_error"]] = limit
    return table[[*keys, *COLUMNS]]


def longest_on_largest(lines: pd.DataFrame, case: Sequence[str]) -> pd.DataFrame:
    """Of each case, the row of the longest runs on the largest lattice."""
    ordered = lines.reset_index(drop=True).sort_values(["size", "rounds"], kind="stable")
    return (ordered.groupby(list(case)) if case else ordered).tail(1).sort_index()
