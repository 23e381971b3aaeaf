"""Observables against time or a parameter, with their errors over seeds."""

import textwrap

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spatialpgg.analysis.observable_means import mostly_drifting
from spatialpgg.model.game import Game
from spatialpgg.model.run import SAMPLES_PER_STRIDE
from spatialpgg.plot.footer import ERRORS, add_footer
from spatialpgg.plot.grid import BARS, look, panels
from spatialpgg.plot.labels import axis_label, case_names, cases, described, varying
from spatialpgg.plot.saving import save_chart
from spatialpgg.plot.sawtooth import AVERAGES_NOTE, LEVELLED_NOTE, alternates, levelled
from spatialpgg.plot.style import Style
from spatialpgg.products.curves.product import Curves
from spatialpgg.store.job import Job

MOST_NAMED = 8  # curves; beyond that, a game's variants share an entry of the legend
HOLLOW: Style = {"linestyle": "", "markerfacecolor": "white", "markersize": 3.5, "zorder": 3}


def make_figure(job: Job) -> None:
    product = Curves.from_settings(job.settings)
    (table,) = job.tables()
    save_chart(job, lambda: curves_chart(product.game, table, product.against, product.scale))


def draw_panel(ax: Axes, product: Curves, table: pd.DataFrame) -> None:
    draw_curves(product.game, ax, table, product.against, product.scale)


def panel_keys(product: Curves, varying: list[str]) -> list[str]:
    return ["observable"]


def curves_chart(game: Game, table: pd.DataFrame, against: str, scale: str) -> Figure:
    """Return a figure with a panel for each observable."""
    observables = list(table["observable"].unique())
    is_three_across = len(observables) % 3 == 0
    figure, axes = panels(
        [""] * len(observables),
        across=3 if is_three_across else 2,
        height=3.4 if len(observables) == 1 else 2.8,
    )
    for ax, observable in zip(axes, observables, strict=True):
        draw_curves(game, ax, table[table["observable"] == observable], against, scale)
        if is_three_across:
            ax.set_xlabel(textwrap.fill(ax.get_xlabel(), 28))

    note = _note_on_errors(table, against)
    variant = game.variant.name
    curves, _ = axes[0].get_legend_handles_labels()
    if table[variant].nunique() > 1 and len(curves) > MOST_NAMED:
        usual = game.choices[variant]
        others = " or ".join(sorted(set(table[variant]) - {usual}))
        note += f" Solid: {usual}. Dashed: {others}."
        _drop_variants_from_labels(axes)
    add_footer(game, figure, table, note)
    return figure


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


def draw_curves(game: Game, ax: Axes, table: pd.DataFrame, against: str, scale: str = "linear") -> None:
    """Draw a curve of one observable for each case."""
    if against == "time":
        _draw_against_time(game, ax, table)
    else:
        _draw_against_parameter(game, ax, table, against)

    observable = table["observable"].iloc[0]
    ax.set_ylabel(axis_label(game, observable))
    if observable in game.short_names.values() and not table["mean"].any():
        ax.set_ylim(-0.03, 1.03)
    if scale == "log":
        _set_log_scale(ax, table[against])
    if against == "time" and table["time"].nunique() > 1:
        ax.set_xlim(table["time"].min(), table["time"].max())


def _styled_cases(game: Game, table: pd.DataFrame, against: str) -> list[tuple[str, pd.DataFrame, Style]]:
    """Return the label, the rows and the style of each curve.

    Beside other keys, a game's variants share their colours, and all but the first are dashed.
    """
    keys = varying(game, table, against)
    if against == "size" and "rounds" in keys:  # they follow the size
        keys.remove("rounds")
    variant = game.variant.name
    colour_keys = [key for key in keys if key != variant] or keys
    colour_names = case_names(game, table, colour_keys)

    curves = []
    for label, rows in cases(game, table.sort_values(variant, kind="stable"), keys):
        first = rows.iloc[0]
        colour_name = described(game, first[colour_keys].to_dict())
        style = look(colour_names.index(colour_name), len(colour_names))
        is_dashed = variant in keys and first[variant] != game.choices[variant]
        style["linestyle"] = "--" if is_dashed else "-"
        curves.append((label, rows.sort_values(against), style))
    return curves


def _draw_against_parameter(game: Game, ax: Axes, table: pd.DataFrame, against: str) -> None:
    for label, rows, style in _styled_cases(game, table, against):
        ax.errorbar(rows[against], rows["mean"], rows["error"].fillna(0), **style, **BARS, label=label)
        drifting = rows[mostly_drifting(rows)]
        ax.plot(drifting[against], drifting["mean"], **(style | HOLLOW))
    ax.set_xlabel(axis_label(game, against))


def _draw_against_time(game: Game, ax: Axes, table: pd.DataFrame) -> None:
    levelled_variants = set()
    for label, rows, style in _styled_cases(game, table, "time"):
        first = rows.iloc[0]
        time = rows["time"].to_numpy()
        mean = rows["mean"].to_numpy()
        error = rows["error"].fillna(0).to_numpy()
        if alternates(game, first.to_dict(), first["observable"], time):
            mean = levelled(time, mean)
            error = levelled(time, error)
            levelled_variants.add(first[game.variant.name])
        style["marker"] = "o" if len(time) == 1 else ""
        ax.plot(time, mean, **style, linewidth=1, label=label)
        ax.fill_between(time, mean - error, mean + error, color=style["color"], alpha=0.25, linewidth=0)
    ax.set_xlabel(_time_label(game, table, levelled_variants))


def _time_label(game: Game, table: pd.DataFrame, levelled_variants: set[str]) -> str:
    """Return the label of the axis, which says so if a curve shows means over several rounds."""
    label = axis_label(game, "time")
    variant = game.variant.name
    with_long_runs = table.loc[table["time"] > SAMPLES_PER_STRIDE, variant].unique()
    if any(game.moves_in_step({variant: choice}) for choice in with_long_runs):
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
