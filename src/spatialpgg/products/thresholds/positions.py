"""The rows of a table of thresholds: the position of one line, against lattice size and run length."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from spatialpgg.analysis.ensemble import WHY
from spatialpgg.lines.column import find_lines, last_stage
from spatialpgg.lines.contest.shares import outcomes_with_shares, share_column
from spatialpgg.lines.jobs import LINES_OF_SIDES, ThresholdJob
from spatialpgg.lines.line import Line
from spatialpgg.lines.placed import PlacedLine, placed_lines
from spatialpgg.lines.slab.scan import WINDOW
from spatialpgg.lines.threshold.fits import infinite_size
from spatialpgg.lines.threshold.placing import Placement, place_line
from spatialpgg.lines.threshold.wanted_line import followed_share, wanted_line
from spatialpgg.model.game import Game
from spatialpgg.model.settled_names import is_settled
from spatialpgg.products.thresholds.explanations import why_no_fit, why_no_line, why_unsuited

MEANINGS = {
    "below": "phase below the line, or throughout if there is none",
    "above": "phase above the line",
    "method": "what placed it: scan, front, onset or decay",
    "position": "value of the scanned parameter at the line",
    "error": "its standard error at this size: those of the next three that are known, in quadrature",
    "seed_error": "standard error over seeds",
    "window_shift": "change when the farthest third of the values is left out; for a scan, its other errors",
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
    "observable": "front_velocity in sites per round, a density, or the excess_density over critical decay",
    "mean": "its mean over seeds",
    "error": "its standard error",
    "seeds": "number of seeds behind it",
}
PARTS_OF_ERROR = ["seed_error", "window_shift", "time_shift"]
PARTS_OF_EXPONENT_ERROR = [f"exponent_{part}" for part in PARTS_OF_ERROR]
DIVISOR = "divisor of the rounds"  # a column that is only needed here; no parameter can have its name

Row = dict[str, object]


class Measured(NamedTuple):
    """What one job has played."""

    job: ThresholdJob
    column: pd.DataFrame  # the outcomes of its scan
    near: Sequence[xr.Dataset]  # the further runs, if it made any

    @property
    def has_runs_of_method(self) -> bool:
        """Else its further runs, if any, follow a fading minority, as those of a phase diagram do."""
        return any(not is_settled(run.attrs["start"]) for run in self.near)


class ThresholdTables(NamedTuple):
    lines: pd.DataFrame  # with MEANINGS
    points: pd.DataFrame  # the data around each line, with POINTS


def thresholds(all_measured: Iterable[Measured]) -> ThresholdTables:
    """Return the tables of a product. Only one job's runs are in memory at a time."""
    rows = []
    points = []
    for measured in all_measured:
        game = measured.job.game
        rows_of_job, points_of_job = _rows_and_points(measured)
        rows += rows_of_job
        points.append(points_of_job)

    # Where the method does not apply, each size and start has given the same scan.
    lines = pd.DataFrame(rows)
    lines = lines[~lines.drop(columns="why").duplicated()]
    conditions = [name for name in game.conditions if name in lines]
    lines = lines.reindex(columns=[*conditions, *MEANINGS, DIVISOR, *PARTS_OF_EXPONENT_ERROR])
    lines["error"] = _in_quadrature(lines[PARTS_OF_ERROR])
    lines["exponent_error"] = _in_quadrature(lines[PARTS_OF_EXPONENT_ERROR])
    _add_effects_of_size(lines, conditions)
    return ThresholdTables(lines[[*conditions, *MEANINGS]], pd.concat(points, ignore_index=True).drop_duplicates())


def longest_on_largest(lines: pd.DataFrame, case: Sequence[str]) -> pd.DataFrame:
    """Return the row of the longest runs on the largest lattice, for each value of the columns `case`."""
    rising = lines.reset_index(drop=True).sort_values(["size", "rounds"], kind="stable")
    if not case:
        return rising.tail(1)
    return rising.groupby(list(case)).tail(1).sort_index()


def _rows_and_points(measured: Measured) -> tuple[list[Row], pd.DataFrame]:
    """Return a row for each run length if the method's fit counts, and else one for the scan."""
    job, column, near = measured
    scanned = last_stage(column)
    lowest_phase, lines = find_lines(scanned, job.scan.axis)
    line = wanted_line(job.game, lines, job.line)
    if line is None:
        return _by_scan(measured, None, lowest_phase, why_no_line(job, scanned, lowest_phase))
    if not measured.has_runs_of_method:
        why = "" if job.method == "scan" else why_unsuited(job, line)
        return _by_scan(measured, line, lowest_phase, why)

    placements = place_line(job, line, near)
    longest = placements[-1]
    if job.start == "slab" and np.isnan(longest.fit.best.position):  # the scan is of slabs too, so it can stand in
        cause, remedy = why_no_fit(job, line, longest).split("; ", maxsplit=1)
        return _by_scan(measured, line, lowest_phase, f"{cause}, and the position is only a rough one; {remedy}")

    rows = [_row_of_fit(job, line, placement) for placement in placements]
    data = pd.DataFrame(longest.measured, index=longest.values)
    return rows, _points(job.game, rows[-1], longest.observable, data)


def _conditions(job: ThresholdJob) -> Row:
    choices = job.game.all_choices_in(job.choices)
    return {**choices, "start": job.start, "size": job.size, "rounds": job.rounds, **job.fixed}


def _row_of_fit(job: ThresholdJob, line: Line, placement: Placement) -> Row:
    fit = placement.fit
    return _conditions(job) | {
        "rounds": job.rounds // placement.divisor,
        DIVISOR: placement.divisor,
        "below": line.below,
        "above": line.above,
        "method": job.method,
        "seeds": placement.measured.shape[1],
        "position": fit.best.position,
        "seed_error": fit.seed_error.position,
        "window_shift": fit.window_shift.position,
        "time_shift": placement.time_shift.position,
        "exponent": fit.best.exponent,
        "exponent_seed_error": fit.seed_error.exponent,
        "exponent_window_shift": fit.window_shift.exponent,
        "exponent_time_shift": placement.time_shift.exponent,
        "amplitude": fit.best.amplitude,
        "why": why_no_fit(job, line, placement) if np.isnan(fit.best.position) else "",
    }


def _by_scan(measured: Measured, line: Line | None, lowest_phase: str, why: str) -> tuple[list[Row], pd.DataFrame]:
    """Return the one row of a scan, and the shares that placed its line, or all that it saw if it has none."""
    job = measured.job
    game = job.game
    scanned = last_stage(measured.column)
    row = _conditions(job) | {
        "start": game.scan_start,
        "size": scanned["size"].max(),
        "rounds": scanned["rounds"].max(),
        "method": "scan",
        "seeds": scanned["seed"].nunique(),
        "why": why,
    }
    if line is None:
        row |= {"below": lowest_phase, "above": ""}
        shares = _settled_shares(job, scanned)
    else:
        placed = _as_in_a_diagram(measured, line)
        shares = _late_shares(job, placed.runs) if placed.is_by_minority else _settled_shares(job, placed.runs)
        row |= _row_of_placed(placed)
        nearest = np.abs(shares.index - placed.line.position).argsort(kind="stable")[: len(WINDOW) - 1]
        shares = shares.iloc[np.sort(nearest)]
    return [row], _points(game, row, followed_share(game, job.line), shares)


def _settled_shares(job: ThresholdJob, scanned: pd.DataFrame) -> pd.DataFrame:
    """Return the share that its line is about, over (value, seed)."""
    observable = followed_share(job.game, job.line)
    if job.line not in LINES_OF_SIDES:
        scanned = scanned.assign(**{observable: job.game.strategies[job.line].share(scanned)})
    return scanned.pivot(index=job.scan.axis, columns="seed", values=observable)


def _late_shares(job: ThresholdJob, runs: pd.DataFrame) -> pd.DataFrame:
    """Return the same over the second half of the runs, by which a fading minority is judged, settled or not."""
    strategy = job.game.sides.defectors if job.line in LINES_OF_SIDES else job.line
    shares = runs.pivot(index=job.scan.axis, columns="seed", values=share_column(strategy, "late"))
    return 1 - shares if job.line in LINES_OF_SIDES else shares


def _as_in_a_diagram(measured: Measured, line: Line) -> PlacedLine:
    """Return one line of the scan as a phase diagram would place it."""
    job = measured.job
    tables = [measured.column]
    if not measured.has_runs_of_method:
        for number, look in enumerate(measured.near, start=1):
            tables.append(outcomes_with_shares(look).assign(stage=-number))
    column = pd.concat(tables, ignore_index=True)
    lines = placed_lines(job.game, column, job.scan.axis)
    return next(placed for placed in lines if placed.of_scan == replace(line, room=np.inf))


def _row_of_placed(placed: PlacedLine) -> Row:
    line = placed.line
    return {
        "size": placed.size,
        "rounds": placed.rounds,
        "seeds": placed.seeds,
        "below": line.below,
        "above": line.above,
        "position": line.position,
        "seed_error": line.seed_error,
        "window_shift": np.linalg.norm([line.grid_error, line.unresolved, line.interval_spread]),
        "time_shift": line.time_shift,
    }


def _points(game: Game, row: Row, observable: str, data: pd.DataFrame) -> pd.DataFrame:
    """Return the means over seeds of `data`, which is over (value, seed), with the conditions of their line's row."""
    conditions = {name: row[name] for name in game.conditions if name in row}
    means = {
        "value": data.index,
        "observable": observable,
        "mean": data.mean(axis=1),
        "error": data.sem(axis=1),
        "seeds": data.count(axis=1),
    }
    return pd.DataFrame(conditions | means)


def _in_quadrature(parts: pd.DataFrame) -> np.ndarray:
    """Add up the parts of an error. The shortest runs have no shift with time, but the other two must be known.

    So an exponent that is lost without one of its seeds, or without the farthest values, has no error.
    """
    is_known = parts.iloc[:, :2].notna().all(axis=1)
    variance = (parts**2).sum(axis=1).where(is_known)
    return np.sqrt(variance.to_numpy(float))


def _add_effects_of_size(lines: pd.DataFrame, conditions: Sequence[str]) -> None:
    """Fill in the shift from one size to the next, and the position on an infinite lattice."""
    case = [name for name in conditions if name not in ("size", "rounds")]
    smallest_first = lines.sort_values("size", kind="stable")
    for _, rows in smallest_first.groupby([*case, DIVISOR], dropna=False):
        lines.loc[rows.index, "size_shift"] = rows["position"].diff()
        sizes, positions, errors = rows[["size", "position", "error"]].to_numpy(float).T
        lines.loc[rows.index, ["extrapolated", "extrapolated_error"]] = infinite_size(sizes, positions, errors)
