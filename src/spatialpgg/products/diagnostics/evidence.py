"""The runs around one line of a phase diagram: their means, their last values and some of their time series."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from spatialpgg.analysis.cycles import averaged
from spatialpgg.analysis.outcomes import with_known_share
from spatialpgg.analysis.stationarity import evenly_spaced, half_settled
from spatialpgg.lines.column import extra_runs_in, last_stage
from spatialpgg.lines.slab.scan import WINDOW
from spatialpgg.model.game import Game

ERRORS = 4  # of a line: the least distance out to which its runs are shown
DIGITS = 6
RULE = "the first seed, on each side at the value nearest the line and at the nearest where it settled in that phase"
OF_A_RUN = ["seed", "side", "verdict", "burn_in"]  # columns that tell of a run whose series is shown


class AroundLine(NamedTuple):
    line: dict[str, Any]  # its row of the boundaries
    runs: pd.DataFrame  # of the last stage around it, with the last value of each share as last_SHARE
    means: pd.DataFrame  # see `settled_means`
    series: pd.DataFrame  # a row for each sample of each run that is shown
    close: pd.DataFrame  # of a close look, if it had one: by value and start, the mean share over the second half


def runs_around(line: Mapping[str, Any], column: pd.DataFrame, axis: str, step: float) -> pd.DataFrame:
    """Return the runs as far out as the last stage's window, and at least to its next value on each side."""
    offsets = last_stage(column)[axis] - line[axis]
    to_next_below = -offsets[offsets < 0].max()  # NaN if there is none
    to_next_above = offsets[offsets > 0].min()
    window = (max(WINDOW) + 1) * step
    reach = np.nanmax([window, ERRORS * line[f"{axis}_error"], to_next_below, to_next_above])
    is_within_reach = (column[axis] - line[axis]).abs() <= reach
    return column[is_within_reach].sort_values([axis, "seed"], ignore_index=True)


def gather_evidence(
    game: Game, line: dict[str, Any], runs: pd.DataFrame, files: Mapping[str, xr.Dataset], axis: str
) -> AroundLine:
    """Sum up the `runs_around` a line. `files` hold those of the last stage, by the names in the column `file`."""
    of_scan = with_known_share(game, runs[runs["stage"] > 0])
    of_last_stage = last_stage(of_scan)

    last_values = {}
    for share in game.shares:
        courses = _courses(game, share, of_last_stage, files, axis)
        last_values[f"last_{share}"] = [course[-1] for course in courses]
    return AroundLine(
        line,
        runs=of_last_stage.assign(**last_values),
        means=settled_means(of_scan, axis, game.shares),
        series=_time_series(game, runs_to_show(line, of_last_stage, axis), files, axis),
        close=_means_of_close_look(game, runs, axis),
    )


def settled_means(runs: pd.DataFrame, axis: str, shares: Sequence[str]) -> pd.DataFrame:
    """Return the mean over the seeds that settled at each value, and its standard error; NaN unless half of them did.

    Of the earlier stages, only values with a stationary run are kept: those may decide the order of a line.
    """
    is_stationary = runs["verdict"] == "stationary"
    value_has_stationary_run = is_stationary.groupby([runs[axis], runs["stage"]]).transform("any")
    is_of_last_stage = runs["stage"] == runs["stage"].max()
    kept = runs[value_has_stationary_run | is_of_last_stage]

    seeds = kept.assign(settled=kept["verdict"] != "drifting").groupby([axis, "stage", "size"])
    means = seeds.agg(seeds=("seed", "size"), rounds=("rounds", "max"), settled=("settled", "sum"))
    for share in shares:
        means[f"{share}_settled"] = seeds[share].count()  # a run holds NaN for a share that drifts
        are_enough = half_settled(means[f"{share}_settled"], means["seeds"])
        means[share] = seeds[share].mean().where(are_enough)
        means[f"{share}_error"] = seeds[share].sem().where(are_enough)
    return means.reset_index()


def runs_to_show(line: Mapping[str, Any], runs: pd.DataFrame, axis: str) -> pd.DataFrame:
    """Return the runs that RULE names, with their `side` of the line."""
    of_first_seed = runs[runs["seed"] == runs["seed"].min()]
    nearest_first = of_first_seed.sort_values(axis, key=lambda values: (values - line[axis]).abs())
    nearest_first = nearest_first.assign(side=np.where(nearest_first[axis] < line[axis], "below", "above"))
    is_in_phase_of_side = nearest_first["phase"] == nearest_first["side"].map(line.get)
    settled = nearest_first[(nearest_first["verdict"] != "drifting") & is_in_phase_of_side]
    chosen = pd.concat([nearest_first.groupby("side").head(1), settled.groupby("side").head(1)])
    return chosen.drop_duplicates(axis).sort_values(axis, ignore_index=True)


def hardest(found: Sequence[AroundLine], axis: str, count: int) -> list[AroundLine]:
    """Return the lines that were hardest to judge, in the order in which they were given.

    Those without an order count first, then those that needed a close look, then those with the largest errors.
    """

    def difficulty(place: int) -> tuple[bool, bool, float]:
        evidence = found[place]
        return evidence.line["order"] == "undecided", len(evidence.close) > 0, evidence.line[f"{axis}_error"]

    hardest_first = sorted(range(len(found)), key=difficulty, reverse=True)
    return [found[place] for place in sorted(hardest_first[:count])]


def _means_of_close_look(game: Game, runs: pd.DataFrame, axis: str) -> pd.DataFrame:
    late = f"{game.sides.share}_late"
    seeds = extra_runs_in(runs, axis).groupby([axis, "start", "size", "rounds"], as_index=False)
    return seeds.agg(**{late: (late, "mean")}, stage=("stage", "max"), seeds=("seed", "size"))


def _time_series(game: Game, runs: pd.DataFrame, files: Mapping[str, xr.Dataset], axis: str) -> pd.DataFrame:
    """Return the samples of these runs that are evenly spaced, as the test of stationarity takes them, and the last."""
    averaged_files = {name: averaged(files[name]) for name in runs["file"].unique()}
    courses = {share: _courses(game, share, runs, averaged_files, axis) for share in game.shares}
    tables = []
    for place, run in enumerate(runs.to_dict("records")):
        time = files[run["file"]]["time"].to_numpy()
        is_kept = evenly_spaced(time) | (time == time[-1])
        columns = {name: run[name] for name in (axis, *OF_A_RUN, "survivors", "size", "rounds")}
        columns["round"] = time[is_kept]
        for share in game.shares:
            columns[share] = courses[share][place][is_kept].round(DIGITS)
        tables.append(pd.DataFrame(columns))
    return pd.concat(tables)


def _courses(
    game: Game, share: str, runs: pd.DataFrame, files: Mapping[str, xr.Dataset], axis: str
) -> list[np.ndarray]:
    """Return one of the game's shares over time, for each of these runs."""
    observable = game.means[share].observable
    assert observable is not None
    series = {name: game.series(files[name], observable) for name in runs["file"].unique()}
    courses = []
    for name, value, seed in zip(runs["file"], runs[axis], runs["seed"], strict=True):
        indexes = files[name].indexes
        courses.append(series[name][indexes[axis].get_loc(value), indexes["seed"].get_loc(seed)])
    return courses
