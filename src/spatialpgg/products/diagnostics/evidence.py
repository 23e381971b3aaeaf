"""The runs around a line of a phase diagram, and those that did not settle. A line is a row of the boundaries."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from spatialpgg.analysis.cycles import averaged
from spatialpgg.analysis.outcomes import with_known_share
from spatialpgg.analysis.phases import strategies
from spatialpgg.analysis.stationarity import evenly_spaced, half_settled
from spatialpgg.lines.column import last_stage
from spatialpgg.lines.order.extra_runs import runs_of
from spatialpgg.lines.slab.scan import WINDOW
from spatialpgg.model.game import Game

ERRORS = 4  # the least reach of a line's surroundings
RULE = "the first seed, on each side at the value nearest the line and at the nearest where it settled in that phase"
OF_A_RUN = ["seed", "side", "verdict", "burn_in"]


class AroundLine(NamedTuple):
    line: dict[str, Any]  # its row of the boundaries
    runs: pd.DataFrame  # of the last stage around it, with the last value of each share as last_SHARE
    means: pd.DataFrame
    series: pd.DataFrame  # a row for each sample of each run that is shown
    close: pd.DataFrame  # of a close look, if it had one: by value and start, the mean share over the second half


def around(line: Mapping[str, Any], column: pd.DataFrame, axis: str, step: float) -> pd.DataFrame:
    """The runs as far out as the last stage's window, and at least to its next value on each side."""
    offset = last_stage(column)[axis] - line[axis]
    nearest = pd.Series([-offset[offset < 0].max(), offset[offset > 0].min()]).max()
    reach = np.nanmax([(max(WINDOW) + 1) * step, ERRORS * line[f"{axis}_error"], nearest])
    return column[(column[axis] - line[axis]).abs() <= reach].sort_values([axis, "seed"], ignore_index=True)


def settled_means(runs: pd.DataFrame, axis: str, shares: Sequence[str]) -> pd.DataFrame:
    """At each value, the mean over the seeds that settled and its standard error; NaN unless at least half did.

    Of the earlier stages, only values with a stationary run are kept: those may decide the order of a line.
    """
    stationary = (runs["verdict"] == "stationary").groupby([runs[axis], runs["stage"]]).transform("any")
    runs = runs[stationary | (runs["stage"] == runs["stage"].max())]
    groups = runs.assign(settled=runs["verdict"] != "drifting").groupby([axis, "stage", "size"])
    means = groups.agg(seeds=("seed", "size"), rounds=("rounds", "max"), settled=("settled", "sum"))
    for share in shares:  # a run holds NaN for one that drifts
        means[f"{share}_settled"] = groups[share].count()
        enough = half_settled(means[f"{share}_settled"], means["seeds"])
        means[share], means[f"{share}_error"] = groups[share].mean().where(enough), groups[share].sem().where(enough)
    return means.reset_index()


def on_both_sides(line: Mapping[str, Any], runs: pd.DataFrame, axis: str) -> pd.DataFrame:
    """The runs that RULE names, with their `side`."""
    first = runs[runs["seed"] == runs["seed"].min()].sort_values(axis, key=lambda value: (value - line[axis]).abs())
    first = first.assign(side=np.where(first[axis] < line[axis], "below", "above"))
    settled = first[(first["verdict"] != "drifting") & (first["phase"] == first["side"].map(line.get))]
    chosen = pd.concat([some.groupby("side").head(1) for some in (first, settled)])
    return chosen.drop_duplicates(axis).sort_values(axis, ignore_index=True)


def unsettled(game: Game, columns: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """The drifting runs of every stage."""
    runs = pd.concat(columns, ignore_index=True).query("verdict == 'drifting'")
    causes: dict[str, Any] = {
        "lasting front": runs["front_life"] > runs["rounds"] / 2,
        "neutral drift": np.array(
            [game.sides.neutral and game.sides.defectors not in strategies(name) for name in runs["survivors"]], bool
        ),
    }
    runs = runs.assign(why=np.select(list(causes.values()), list(causes), "still drifting"))
    return runs[[*game.axes, "seed", "size", "rounds", "stage", "file", "phase", "why"]]


def evidence(
    game: Game, line: dict[str, Any], runs: pd.DataFrame, files: Mapping[str, xr.Dataset], axis: str
) -> AroundLine:
    """`runs` are those `around` the line, and `files` hold those of its last stage."""

    @cache
    def series(file: str, observable: str, as_sampled: bool) -> np.ndarray:
        return game.series(files[file] if as_sampled else averaged(files[file]), observable)

    def course(run: pd.Series, share: str, as_sampled: bool = False) -> np.ndarray:
        batch = files[run["file"]]
        place = [batch.indexes[name].get_loc(run[name]) for name in (axis, "seed")]
        return series(run["file"], game.means[share].observable, as_sampled)[*place]

    def samples(run: pd.Series) -> pd.DataFrame:
        """Evenly spaced, as the test of stationarity takes them, and the last."""
        time = files[run["file"]]["time"].to_numpy()
        kept = evenly_spaced(time) | (time == time[-1])
        values = {share: course(run, share)[kept].round(6) for share in game.shares}
        named = (axis, *OF_A_RUN, "survivors", "size", "rounds")
        return pd.DataFrame({key: run[key] for key in named} | {"round": time[kept], **values})

    late, close = f"{game.sides.share}_late", runs_of(runs, axis)
    close = close.groupby([axis, "start", "size", "rounds"], as_index=False).agg(
        **{late: (late, "mean")}, stage=("stage", "max"), seeds=("seed", "size")
    )
    runs = with_known_share(game, runs[runs["stage"] > 0])
    means, runs = settled_means(runs, axis, game.shares), last_stage(runs)
    last = {
        f"last_{share}": [course(run, share, as_sampled=True)[-1] for _, run in runs.iterrows()]
        for share in game.shares
    }
    shown = pd.concat(samples(run) for _, run in on_both_sides(line, runs, axis).iterrows())
    return AroundLine(line, runs.assign(**last), means, shown, close)


def hardest(found: Sequence[AroundLine], axis: str, count: int) -> list[AroundLine]:
    """Those without an order, then those that needed a close look, then those with the largest errors; in turn."""
    doubts = [(each.line["order"] == "undecided", len(each.close) > 0, each.line[f"{axis}_error"]) for each in found]
    return [found[place] for place in sorted(sorted(range(len(found)), key=doubts.__getitem__, reverse=True)[:count])]


def as_tables(game: Game, found: Sequence[AroundLine], axis: str) -> list[pd.DataFrame]:
    """The means and the series. Each row begins with its line."""
    keys = [*(name for name in game.axes if name != axis), "below", "above"]
    of_line = {key: key for key in keys} | {"line": axis, "line_error": f"{axis}_error"}
    numbers = [name for share in game.shares for name in (share, f"{share}_error")]
    late = f"{game.sides.share}_late"
    lasts, points, series = [f"last_{share}" for share in game.shares], [], []
    for line, runs, means, samples, close in found:
        drifting = runs.loc[runs["verdict"] == "drifting", [axis, "stage", "size", "rounds", "seed", *lasts]]
        close = close.astype({"seeds": str})
        rows = pd.concat([means.astype({"seeds": str, "settled": str}), drifting.astype({"seed": str}), close])
        rows = rows.sort_values(axis, kind="stable").round(dict.fromkeys([*numbers, *lasts, late], 6))
        points.append(rows.assign(**{name: line[key] for name, key in of_line.items()}))
        series.append(samples.assign(**{key: line[key] for key in keys}))
    of_points = [*of_line, axis, "stage", "size", "seeds", "settled", *numbers, "seed", *lasts, "rounds", "start", late]
    tables = (points, of_points), (series, [*keys, axis, *OF_A_RUN, "round", *game.shares, "size", "rounds"])
    return [pd.concat(parts or [pd.DataFrame()]).reindex(columns=header) for parts, header in tables]
