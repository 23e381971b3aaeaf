"""Observables against time or a parameter, with their errors over seeds."""

import textwrap

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spatialpgg.analysis.observable_means import mostly_drifting
from spatialpgg.model.game import Game
from spatialpgg.model.run import SAMPLES_PER_STRIDE
from spatialpgg.plot.colouring import player_colours
from spatialpgg.plot.curves import Curve, Subject, curves_of, keys_of_panels, name_of, shown_rows, split
from spatialpgg.plot.design import current_design
from spatialpgg.plot.footer import ERRORS, add_footer
from spatialpgg.plot.grid import BARS, look, panels
from spatialpgg.plot.labels import axis_label, varying
from spatialpgg.plot.published import draw_published
from spatialpgg.plot.saving import save_chart
from spatialpgg.plot.sawtooth import AVERAGES_NOTE, LEVELLED_NOTE, alternates, levelled
from spatialpgg.plot.style import UNSETTLED_LABEL, Style
from spatialpgg.products.curves.product import Curves
from spatialpgg.store.job import Job

MOST_NAMED = 8  # curves; beyond that, a game's variants share an entry of the legend
NOT_HOLLOW = ("none", "+", "x", "|", "_", ".")  # markers that could not show that a run has not settled
HOLLOW: Style = {"linestyle": "", "markerfacecolor": "white", "markersize": 3.5, "zorder": 3}


def make_figure(job: Job) -> None:
    product = Curves.from_settings(job.settings)
    (table,) = map(product.chart_table, job.tables())
    save_chart(job, lambda: curves_chart(product.chart_game, table, product.against, product.scale))


def draw_panel(ax: Axes, product: Curves, table: pd.DataFrame) -> None:
    draw_curves(product.chart_game, ax, table, product.against, product.scale)


def panel_keys(product: Curves, varying: list[str]) -> list[str]:
    return keys_of_panels(["observable", *varying], usual=["observable"])


def curves_chart(game: Game, table: pd.DataFrame, against: str, scale: str) -> Figure:
    """Return a figure with a panel for each observable, or for what the design names."""
    table = shown_rows(table)
    parts = split(table, keys_of_panels(_telling_keys(game, table, against), usual=["observable"]))
    is_three_across = len(parts) % 3 == 0
    figure, axes = panels(
        [_panel_title(game, table, conditions) for conditions, _ in parts],
        across=3 if is_three_across else 2,
        height=3.4 if len(parts) == 1 else 2.8,
    )
    for ax, (_, rows) in zip(axes, parts, strict=True):
        draw_curves(game, ax, rows, against, scale, whole=table)
        if is_three_across and current_design().is_usual:  # else every label is fitted to its panel
            ax.set_xlabel(textwrap.fill(ax.get_xlabel(), 28))

    note = _note_on_errors(table, against)
    variant = game.variant.name
    curves, _ = axes[0].get_legend_handles_labels()
    if table[variant].nunique() > 1 and len(curves) > MOST_NAMED and current_design().is_usual:
        usual = game.choices[variant]
        others = " or ".join(sorted(set(table[variant]) - {usual}))
        note += f" Solid: {usual}. Dashed: {others}."
        _drop_variants_from_labels(axes)
    add_footer(game, figure, table, note)
    return figure


def _telling_keys(game: Game, table: pd.DataFrame, against: str) -> list[str]:
    """Return the columns that tell curves and panels apart."""
    keys = varying(game, table, against)
    if against == "size" and "rounds" in keys:  # they follow the size
        keys.remove("rounds")
    return ["observable", *keys] if table["observable"].nunique() > 1 else keys


def _panel_title(game: Game, table: pd.DataFrame, conditions: dict) -> str:
    """A panel's observable is named on its axis."""
    others = {key: value for key, value in conditions.items() if key != "observable"}
    return name_of(game, _observables(game, table), others, beside=conditions)


def _observables(game: Game, table: pd.DataFrame) -> Subject:
    """Return how they are told apart in one panel. The shares of strategies have the colours of the lattice."""
    observables = list(table["observable"].unique())
    players = {observable: player for player, (observable, _) in game.players.items()}
    looks = {observable: look(index, len(observables)) for index, observable in enumerate(observables)}
    if not players.keys() >= set(observables):
        return Subject("observable", lambda observable: axis_label(game, observable), looks)
    colours = player_colours(game)
    for observable in observables:
        looks[observable]["color"] = colours[players[observable]]
    return Subject("observable", lambda observable: game.players[players[observable]][1], looks)


def _note_on_errors(table: pd.DataFrame, against: str) -> str:
    if table["seeds"].max() <= 1:
        note = "One seed, so there are no errors."
    elif against == "time":
        note = "Bands are one standard error over seeds."
    else:
        note = ERRORS
    if against != "time" and mostly_drifting(table).any():
        note += " At an open marker most runs had not settled, and gave their last value."
    return note


def _drop_variants_from_labels(axes: list[Axes]) -> None:
    """Leave one entry of the legend for each colour. The variant is the first clause of a label."""
    for ax in axes:
        for curve, label in zip(*ax.get_legend_handles_labels(), strict=True):
            curve.set_label(label.split(", ", 1)[-1])


def draw_curves(
    game: Game, ax: Axes, table: pd.DataFrame, against: str, scale: str = "linear", whole: pd.DataFrame | None = None
) -> None:
    """Draw a curve for each observable and case. `whole` is the table of all panels, if this is one of several."""
    whole = table if whole is None else whole
    keys = _telling_keys(game, whole, against)
    of_panels = keys_of_panels(keys, usual=["observable"])
    curve_keys = [key for key in keys if key not in of_panels]
    curves = curves_of(game, _observables(game, whole), whole, table, curve_keys)
    if against == "time":
        _draw_against_time(game, ax, table, curves)
    else:
        _draw_against_parameter(game, ax, curves, against)
    draw_published(ax, table, curves)

    observables = list(table["observable"].unique())
    ax.set_ylabel(_value_label(game, observables))
    if set(observables) <= set(game.short_names.values()) and not table["mean"].any():
        ax.set_ylim(-0.03, 1.03)
    if scale == "log":
        _set_log_scale(ax, table[against])
    if against == "time" and table["time"].nunique() > 1:
        ax.set_xlim(table["time"].min(), table["time"].max())


def _value_label(game: Game, observables: list[str]) -> str:
    if len(observables) == 1:
        (only,) = observables
        return current_design().name({"observable": only}, usual=axis_label(game, only))
    shares = {observable for observable, _ in game.players.values()}
    return "share of sites" if shares >= set(observables) else "mean over seeds"


def _draw_against_parameter(game: Game, ax: Axes, curves: list[Curve], against: str) -> None:
    is_any_open = False
    for label, rows, style in curves:
        rows = rows.sort_values(against)
        ax.errorbar(rows[against], rows["mean"], rows["error"].fillna(0), **style, **BARS, label=label)
        drifting = rows[mostly_drifting(rows)]
        marker = "o" if style["marker"] in NOT_HOLLOW else style["marker"]
        hollow: Style = style | HOLLOW | {"marker": marker}
        ax.plot(drifting[against], drifting["mean"], **hollow)
        is_any_open |= not drifting.empty
    if is_any_open and not current_design().caption:  # which would else explain them
        ax.errorbar([], [], color="black", marker="o", label=UNSETTLED_LABEL, **HOLLOW)
    ax.set_xlabel(axis_label(game, against))


def _draw_against_time(game: Game, ax: Axes, table: pd.DataFrame, curves: list[Curve]) -> None:
    levelled_variants = set()
    for label, rows, style in curves:
        rows = rows.sort_values("time")
        first = rows.iloc[0]
        time = rows["time"].to_numpy()
        mean = rows["mean"].to_numpy()
        error = rows["error"].fillna(0).to_numpy()
        if alternates(game, first.to_dict(), first["observable"], time):
            mean = levelled(time, mean)
            error = levelled(time, error)
            levelled_variants.add(first[game.variant.name])
        ax.plot(time, mean, **(style | _markers_in_time(first, len(time))), linewidth=1, label=label)
        ax.fill_between(time, mean - error, mean + error, color=style["color"], alpha=0.25, linewidth=0)
    ax.set_xlabel(_time_label(game, table, levelled_variants))


def _markers_in_time(row: pd.Series, samples: int) -> Style:
    """A time series is a plain line, unless it is a single point, or the user gives it a marker."""
    own = current_design().look(row.to_dict()).get("marker")
    if samples == 1:
        return {"marker": own or "o"}
    if own:
        return {"marker": own, "markersize": BARS["markersize"], "markevery": 0.08}
    return {"marker": ""}


def _time_label(game: Game, table: pd.DataFrame, levelled_variants: set[str]) -> str:
    """Return the label of the axis, which says so if a curve shows means over several rounds."""
    label = axis_label(game, "time")
    variant = game.variant.name
    with_long_runs = table[table["time"] > SAMPLES_PER_STRIDE].filter(items=list(game.choices)).drop_duplicates()
    if any(game.moves_in_step(choices) for choices in with_long_runs.to_dict("records")):
        return f"{label}\n({AVERAGES_NOTE})"
    if not levelled_variants:
        return label
    if table[variant].nunique() > 1:
        return f"{label} ({', '.join(sorted(levelled_variants))}: {LEVELLED_NOTE})"
    return f"{label} ({LEVELLED_NOTE})"


def _set_log_scale(ax: Axes, values: pd.Series) -> None:
    """An axis that must show 0 is linear up to the smallest other value."""
    if values.min() > 0:
        ax.set_xscale("log")
    else:
        ax.set_xscale("symlog", linthresh=values[values > 0].min(), linscale=0.4)
    ax.xaxis.set_major_formatter("{x:g}")
