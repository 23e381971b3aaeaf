"""Charts of a line's position: against a parameter, lattice size and run length, and the data that placed it."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from spatialpgg.analysis.rounding import with_error
from spatialpgg.games.registry import game_of
from spatialpgg.lines.percolation import EXPONENTS
from spatialpgg.model.game import Game
from spatialpgg.model.lattices import dimension_of
from spatialpgg.plot.axes import BESIDE
from spatialpgg.plot.grid import BARS, dodged, in_rows, look, panels, sizes_on_x
from spatialpgg.plot.labels import ERRORS, add_footer, axis_label, cases, mark_if_empty, varying
from spatialpgg.plot.saving import save_chart
from spatialpgg.plot.style import colours
from spatialpgg.products.base import Settings
from spatialpgg.products.thresholds.positions import longest_on_largest
from spatialpgg.store.job import Job

MOST_ROWS = 8  # cases that get panels of their own
MOST_TOGETHER = 12  # cases whose data share a panel
NOTE = "Bars on a position are its whole standard error at that size; other bars are one standard error over seeds."


def thresholds_chart(game: Game, lines: pd.DataFrame, points: pd.DataFrame, axis: str, method: str) -> Figure:
    note = NOTE
    if method == "onset" and points["mean"].isna().any():
        note += " Values at which a run died out or the density still drifts are left out."
    keys = varying(game, lines, "size", "rounds")
    own = list(zip(cases(game, lines, keys), cases(game, points, keys), strict=True))
    if lines["size"].nunique() > 1 and len(own) <= MOST_ROWS:
        figure, axes = panels([title for (name, _), _ in own for title in (name, name)], height=2.4)
        for ((_, some), (_, around)), left, right in zip(own, axes[::2], axes[1::2], strict=True):
            draw_against_size(game, left, some, axis)
            draw_points(game, right, some, around, axis)
            right.set_label(BESIDE)
        for ax in axes:
            if ax.get_legend_handles_labels()[1]:
                ax.legend(fontsize="x-small", frameon=False, loc="upper left" if ax.get_yscale() == "log" else "best")
        add_footer(game, figure, lines.drop(columns="rounds"), note, lines)
        return figure
    best = best_rows(game, lines)
    points = points.merge(best[[*keys, "size"]])
    places = list(cases(game, points, others := [key for key in keys if key != "start"]))
    if "start" in keys and len(others) > 1 and len(places) <= MOST_ROWS:  # no one axis could show how starts differ
        figure, axes = panels([name for name, _ in places], 3, 2.5)
        for ax, (_, around) in zip(axes, places, strict=True):
            draw_points(game, ax, rows := best.merge(around[keys].drop_duplicates()), around, axis)
            for index, row in enumerate(rows.to_dict("records")):
                ends, colour = row["position"] + row["error"] * np.array([-1, 1]), look(index, len(rows))["color"]
                ax.axvspan(*ends, color=colour, alpha=0.3, linewidth=0)
            ax.xaxis.set_major_locator(MaxNLocator(3))
        add_footer(game, figure, best, "A band is a position with its whole standard error. " + ERRORS, lines)
        return figure
    if len(own) > MOST_TOGETHER:  # their points would be a thicket
        figure, axes = panels([""], height=4.2)
    else:
        figure, axes = panels(["", ""], height=2.9)
        draw_points(game, axes[1], best, points, axis)
        axes[1].set_label(BESIDE)
    draw_positions(game, axes[0], best, axis)
    add_footer(game, figure, best, note, lines)
    return figure


def best_rows(game: Game, lines: pd.DataFrame) -> pd.DataFrame:
    return longest_on_largest(lines, varying(game, lines, "size", "rounds"))


def draw_positions(game: Game, ax: Axes, best: pd.DataFrame, axis: str) -> None:
    """Against the parameter with the most values, unless the cases differ in other ways more than in that."""
    keys, label = varying(game, best, "size", "rounds"), f"{game.parameters[axis].symbol} at the line"
    along = max(keys, key=lambda key: best[key].nunique(), default=None)
    found = list(cases(game, best, [key for key in keys if key != along]))
    names = [name for name, _ in cases(game, best, [along] if along else [])]
    for index, (name, rows) in enumerate(found):
        style: Any = BARS | {"label": name} | (look(index, len(found)) if name else {"color": "black", "marker": "o"})
        if along in game.axes:
            rows = rows.sort_values(along)
            ax.errorbar(rows[along], rows["position"], rows["error"], **style)
        else:
            places = [
                names.index(each) + dodged(index, len(found)) for each, _ in cases(game, rows, [along] if along else [])
            ]
            ax.errorbar(rows["position"], places, xerr=rows["error"], linestyle="", **style)
    if along in game.axes:
        ax.set(xlabel=axis_label(game, along), ylabel=label)
    else:
        in_rows(ax, names)
        ax.set_xlabel(label)
        ax.locator_params(axis="x", nbins=3)
        ax.ticklabel_format(axis="x", useOffset=False)
    mark_if_empty(ax, best["position"], "y" if along in game.axes else "x")
    if along in game.axes and best["position"].isna().any():
        ax.update_datalim([(value, 0) for value in best[along]], updatey=False)
    if len(found) > 1 and len(ax.figure.axes) > 1:
        ax.legend(fontsize="x-small", frameon=False)


def draw_against_size(game: Game, ax: Axes, lines: pd.DataFrame, axis: str) -> None:
    """Of one case. The run lengths stand side by side at each size."""
    found = list(cases(game, lines.sort_values(["rounds", "size"]), ["rounds"]))
    for index, (name, rows) in enumerate(found):
        sizes = rows["size"] * 1.05 ** (index - (len(found) - 1) / 2)
        ax.errorbar(sizes, rows["position"], rows["error"], label=name, **look(index, len(found)), **BARS)
    if "extrapolated" in lines and pd.notna((last := found[-1][1].iloc[-1])["extrapolated"]):
        limit, error = last[["extrapolated", "extrapolated_error"]]
        ax.axhline(limit, color="black", linewidth=0.7, label=rf"$L \to \infty$: {with_error(limit, error)}")
        ax.axhspan(limit - error, limit + error, color="0.88", linewidth=0, zorder=0)
    ax.update_datalim([(size, 0) for size in lines["size"]], updatey=False)  # also those without a position
    sizes_on_x(ax, lines["size"])
    ax.ticklabel_format(axis="y", useOffset=False)
    ax.set(xlabel=axis_label(game, "size"), ylabel=f"{game.parameters[axis].symbol} at the line")
    mark_if_empty(ax, lines["position"], "y")


def draw_points(game: Game, ax: Axes, lines: pd.DataFrame, points: pd.DataFrame, axis: str) -> None:
    """An onset is drawn on logarithmic axes, against the distance from the best position of its case."""
    keys, fits = varying(game, lines, "size", "rounds"), best_rows(game, lines)
    is_onset = fits["exponent"].notna().all()
    found = list(cases(game, points, varying(game, points, "rounds")))
    # Cases that fell back on the scan hold the share, which has no place on the axis of another observable.
    observable = min(points["observable"], key=lambda name: name == game.sides.share)
    points = points[points["observable"] == observable]
    for index, (name, rows) in enumerate(found):
        if rows["observable"].iloc[0] != observable:
            continue
        rows, style = rows.dropna(subset="mean"), look(index, len(found))
        fit = fits[(fits[keys] == rows[keys].iloc[0]).all(axis=1)].iloc[0] if len(rows) else fits.iloc[0]
        x = (rows["value"] - fit["position"]).abs() if is_onset else rows["value"]
        ax.errorbar(
            x, rows["mean"], rows["error"].fillna(0), label=name, linestyle="" if is_onset else "-", **style, **BARS
        )
    ax.set(xlabel=axis_label(game, axis), ylabel=axis_label(game, observable))
    ax.xaxis.set_major_locator(MaxNLocator(5))
    if points["mean"].isna().all():
        ax.update_datalim([(value, 0) for value in points["value"]], updatey=False)
        mark_if_empty(ax, points["mean"], "y")
    elif is_onset:
        _draw_power_laws(game, ax, fits, axis)
    elif points["observable"].isin(["front_velocity", "excess_density"]).any():
        ax.axhline(0, color="black", linewidth=0.6)
    else:
        ax.set_ylim(-0.03, 1.03)


def _draw_power_laws(game: Game, ax: Axes, fits: pd.DataFrame, axis: str) -> None:
    ax.set(xscale="log", yscale="log", xlabel=f"distance in {game.parameters[axis].symbol} from the line")
    ends = np.array(ax.get_xlim())
    for fit in fits.to_dict("records"):
        label = rf"fit: $\beta$ = {with_error(fit['exponent'], fit['exponent_error'])}"
        label += ", too few values for an error" if np.isnan(fit["exponent_error"]) else ""
        ax.plot(ends, fit["amplitude"] * ends ** fit["exponent"], color="black", linewidth=0.7, label=label)
    height = 0.75 * fit["amplitude"] * ends[1] ** fit["exponent"]
    dimensions = {dimension_of(lattice) for lattice in fits.get("lattice", ["square"])}
    for dimension in sorted(dimensions & EXPONENTS.keys()):
        beta = EXPONENTS[dimension].beta
        name, dashes = ("directed percolation", ":") if dimension == 2 else ("directed percolation in 3D", "-.")
        label = rf"{name}: $\beta$ = {beta}"
        ax.plot(ends, height * (ends / ends[1]) ** beta, dashes, color=colours().orders["undecided"], label=label)
    ax.set_ylim(top=4 * ax.get_ylim()[1])  # room for the legend
    for side in (ax.xaxis, ax.yaxis):
        side.set_major_formatter(lambda value, _: f"{value:g}")
        side.set_minor_formatter(lambda value, _: f"{value:g}" if f"{value:.0e}"[0] == "3" else "")


def make_figure(job: Job) -> None:
    settings = job.settings
    tables = job.tables()
    save_chart(
        job,
        lambda: thresholds_chart(game_of(settings), tables[0], tables[1], settings["scan"]["axis"], settings["method"]),
    )


def draw_panel(ax: Axes, settings: Settings, table: pd.DataFrame) -> None:
    game, axis = game_of(settings), settings["scan"]["axis"]
    if len(best := best_rows(game, table)) == 1 and table["size"].nunique() > 1:
        draw_against_size(game, ax, table, axis)
        ax.legend(frameon=False)
    else:
        draw_positions(game, ax, best, axis)
