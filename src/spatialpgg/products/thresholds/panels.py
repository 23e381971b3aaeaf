"""The panels of a chart of thresholds: positions against a parameter or the size, and the points that placed them."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from spatialpgg.analysis.rounding import with_error
from spatialpgg.games.graph_columns import graph_columns
from spatialpgg.lines.percolation import EXPONENTS
from spatialpgg.model.game import Game
from spatialpgg.model.lattices import dimension_of
from spatialpgg.plot.design import current_design
from spatialpgg.plot.grid import BARS, dodged, in_rows, include_on_x, look, sizes_on_x
from spatialpgg.plot.labels import axis_label, case_names, cases, listed, mark_if_empty, varying
from spatialpgg.plot.published import draw_published
from spatialpgg.plot.style import Style, colours
from spatialpgg.products.thresholds.positions import longest_on_largest

ZERO_AT_THE_LINE = ["front_velocity", "excess_density"]  # observables


def case_keys(game: Game, lines: pd.DataFrame) -> list[str]:
    """Return the conditions that tell one line from another. Size and run length only place the same line better."""
    return varying(game, lines, "size", "rounds")


def best_rows(game: Game, lines: pd.DataFrame) -> pd.DataFrame:
    """Return for each case the row of the longest runs on the largest lattice."""
    return longest_on_largest(lines, case_keys(game, lines))


def own_look(rows: pd.DataFrame) -> Style:
    """Return the look that the user gives to all these rows."""
    shared = {key: rows[key].iloc[0] for key in rows if rows[key].nunique() == 1}
    return current_design().look(shared)


def _position_label(game: Game, axis: str) -> str:
    return f"{game.parameters[axis].symbol} at the line"


# The position of each case


def draw_positions(game: Game, ax: Axes, best: pd.DataFrame, axis: str) -> None:
    """Draw them against the condition with the most values: as curves if that is a number, and else in rows."""
    keys = case_keys(game, best)
    along = max(keys, key=lambda key: best[key].nunique(), default=None)
    groups = list(cases(game, best, [key for key in keys if key != along]))
    if along in (*game.axes, *graph_columns(game)):
        _draw_position_curves(ax, groups, along)
        ax.set(xlabel=axis_label(game, along), ylabel=_position_label(game, axis))
        mark_if_empty(ax, best["position"], "y")
        if best["position"].isna().any():
            include_on_x(ax, best[along])
    else:
        _draw_position_rows(game, ax, best, groups, row_keys=[along] if along else [])
        ax.set_xlabel(_position_label(game, axis))
        mark_if_empty(ax, best["position"], "x")
    draw_published(ax, best)
    if len(groups) > 1 and len(ax.figure.axes) > 1:
        ax.legend(fontsize="x-small", frameon=False)


def _draw_position_curves(ax: Axes, groups: list[tuple[str, pd.DataFrame]], along: str) -> None:
    for index, (name, rows) in enumerate(groups):
        rows = rows.sort_values(along)
        ax.errorbar(rows[along], rows["position"], rows["error"], **_group_style(name, rows, index, len(groups)))


def _draw_position_rows(
    game: Game, ax: Axes, best: pd.DataFrame, groups: list[tuple[str, pd.DataFrame]], row_keys: list[str]
) -> None:
    row_names = case_names(game, best, row_keys)
    for index, (name, rows) in enumerate(groups):
        offset = dodged(index, len(groups))
        places = [row_names.index(row_name) + offset for row_name in case_names(game, rows, row_keys)]
        style: Style = _group_style(name, rows, index, len(groups)) | {"linestyle": ""}
        ax.errorbar(rows["position"], places, xerr=rows["error"], **style)
    in_rows(ax, row_names)
    ax.locator_params(axis="x", nbins=3)
    ax.ticklabel_format(axis="x", useOffset=False)


def _group_style(name: str, rows: pd.DataFrame, index: int, count: int) -> Style:
    """The only group has no name, and is black."""
    marks = look(index, count) if name else {"color": "black", "marker": "o"}
    return BARS | marks | own_look(rows) | {"label": listed(current_design().common_label, name)}


# The position of one case against the size


def draw_against_size(game: Game, ax: Axes, lines: pd.DataFrame, axis: str) -> None:
    """The run lengths stand side by side at each size."""
    lengths = list(cases(game, lines.sort_values(["rounds", "size"]), ["rounds"]))
    middle = (len(lengths) - 1) / 2
    for index, (name, rows) in enumerate(lengths):
        sizes = rows["size"] * 1.05 ** (index - middle)
        ax.errorbar(sizes, rows["position"], rows["error"], label=name, **look(index, len(lengths)), **BARS)
    _, longest = lengths[-1]
    _draw_extrapolation(ax, longest.iloc[-1])
    draw_published(ax, lines)

    include_on_x(ax, lines["size"])
    sizes_on_x(ax, lines["size"])
    ax.ticklabel_format(axis="y", useOffset=False)
    ax.set(xlabel=axis_label(game, "size"), ylabel=_position_label(game, axis))
    mark_if_empty(ax, lines["position"], "y")


def _draw_extrapolation(ax: Axes, line: pd.Series) -> None:
    """Draw the position on an infinite lattice, if the table has one."""
    if "extrapolated" not in line or pd.isna(line["extrapolated"]):
        return
    limit = line["extrapolated"]
    error = line["extrapolated_error"]
    ax.axhline(limit, color="black", linewidth=0.7, label=rf"$L \to \infty$: {with_error(limit, error)}")
    ax.axhspan(limit - error, limit + error, color="0.88", linewidth=0, zorder=0)


# The points that placed a line


def draw_points(game: Game, ax: Axes, lines: pd.DataFrame, points: pd.DataFrame, axis: str) -> None:
    """An onset is drawn on logarithmic axes, against the distance from the best position of its case."""
    keys = case_keys(game, lines)
    fits = best_rows(game, lines)
    is_onset = fits["exponent"].notna().all()
    observable = _observable_to_show(game, points)

    curves = list(cases(game, points, varying(game, points, "rounds")))
    shows_sizes = len(curves) > len(fits)  # which the looks must then tell apart
    for index, (name, rows) in enumerate(curves):
        if rows["observable"].iloc[0] != observable:
            continue
        rows = rows.dropna(subset="mean")
        values = _distances_from_line(rows, fits, keys) if is_onset else rows["value"]
        style: Style = look(index, len(curves)) | BARS | {"linestyle": "" if is_onset else "-"}
        if not shows_sizes:
            style |= own_look(rows)
        ax.errorbar(values, rows["mean"], rows["error"].fillna(0), label=name, **style)

    ax.set(xlabel=axis_label(game, axis), ylabel=axis_label(game, observable))
    ax.xaxis.set_major_locator(MaxNLocator(5))
    shown = points[points["observable"] == observable]
    if shown["mean"].isna().all():
        include_on_x(ax, shown["value"])
        mark_if_empty(ax, shown["mean"], "y")
    elif is_onset:
        _draw_power_laws(game, ax, fits, axis)
    elif observable in ZERO_AT_THE_LINE:
        ax.axhline(0, color="black", linewidth=0.6)
    else:
        ax.set_ylim(-0.03, 1.03)


def _observable_to_show(game: Game, points: pd.DataFrame) -> str:
    """Cases that fell back on the scan hold the share, which has no place on the axis of another observable."""
    held = points["observable"].unique().tolist()
    of_methods = [name for name in held if name in ZERO_AT_THE_LINE]
    other_shares = [name for name in held if name != game.sides.share]
    return [*of_methods, *other_shares, game.sides.share][0]


def _distances_from_line(points: pd.DataFrame, fits: pd.DataFrame, keys: list[str]) -> pd.Series:
    """The points are of one case, which `keys` pick from the fits."""
    if points.empty:
        return points["value"]
    is_their_case = (fits[keys] == points[keys].iloc[0]).all(axis=1)
    position = fits.loc[is_their_case, "position"].iloc[0]
    return (points["value"] - position).abs()


def _draw_power_laws(game: Game, ax: Axes, fits: pd.DataFrame, axis: str) -> None:
    ax.set(xscale="log", yscale="log", xlabel=f"distance in {game.parameters[axis].symbol} from the line")
    ends = np.array(ax.get_xlim())
    for fit in fits.to_dict("records"):
        label = rf"fit: $\beta$ = {with_error(fit['exponent'], fit['exponent_error'])}"
        if np.isnan(fit["exponent_error"]):
            label += ", too few values for an error"
        ax.plot(ends, fit["amplitude"] * ends ** fit["exponent"], color="black", linewidth=0.7, label=label)
    _draw_percolation_slopes(ax, fits, ends)
    ax.set_ylim(top=4 * ax.get_ylim()[1])  # room for the legend

    def label_threes(value: float, _: float) -> str:
        first_digit = f"{value:.0e}"[0]
        return f"{value:g}" if first_digit == "3" else ""

    for side in (ax.xaxis, ax.yaxis):
        side.set_major_formatter(lambda value, _: f"{value:g}")
        side.set_minor_formatter(label_threes)


def _draw_percolation_slopes(ax: Axes, fits: pd.DataFrame, ends: np.ndarray) -> None:
    """Draw the power law of directed percolation in each dimension that occurs, a little below the last fit."""
    last = fits.iloc[-1]
    height = 0.75 * last["amplitude"] * ends[1] ** last["exponent"]
    dimensions = {dimension_of(lattice) for lattice in fits.get("lattice", ["square"])}
    for dimension in sorted(dimensions & EXPONENTS.keys()):
        beta = EXPONENTS[dimension].beta
        name = "directed percolation" if dimension == 2 else "directed percolation in 3D"
        ax.plot(
            ends,
            height * (ends / ends[1]) ** beta,
            linestyle=":" if dimension == 2 else "-.",
            color=colours().orders["undecided"],
            label=rf"{name}: $\beta$ = {beta}",
        )
