"""How often each set of strategies survives: against a parameter, or with a row for each case."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spatialpgg.model.game import Game
from spatialpgg.plot.colouring import survivor_looks
from spatialpgg.plot.curves import Subject, curves_of, keys_of_panels, name_of, shown_rows, split
from spatialpgg.plot.design import current_design
from spatialpgg.plot.footer import MOST_CASES, add_footer, left_out
from spatialpgg.plot.grid import BARS, dodged, in_rows, panels, sizes_on_x
from spatialpgg.plot.labels import axis_label, cases, in_two_lines, varying
from spatialpgg.plot.published import draw_published
from spatialpgg.plot.saving import save_chart
from spatialpgg.plot.style import Style
from spatialpgg.products.outcomes.fixation_chart import draw_fixation, fixation_chart
from spatialpgg.products.outcomes.product import Outcomes
from spatialpgg.store.job import Job

NOTE = "The strategies that survive the last round. Bars are 95% intervals."
SHARE_LABEL = "share of seeds"


def make_figure(job: Job) -> None:
    product = Outcomes.from_settings(job.settings)
    (table,) = map(product.chart_table, job.tables())
    if product.is_of_fixation:
        save_chart(job, lambda: fixation_chart(product, table))
    else:
        save_chart(job, lambda: outcomes_chart(product.chart_game, table, product.against))


def draw_panel(ax: Axes, product: Outcomes, table: pd.DataFrame) -> None:
    if product.is_of_fixation:
        draw_fixation(ax, product, table)
    elif product.against:
        _draw_against(product.chart_game, ax, table, product.against, whole=table)
    else:
        _draw_in_rows(product.chart_game, ax, table)


def panel_keys(product: Outcomes, varying: list[str]) -> list[str]:
    if not product.against:
        return []
    keys = [key for key in varying if key not in (product.against, "rounds")]
    if product.is_of_fixation:
        return keys_of_panels(keys, usual=[])
    return keys_of_panels([*keys, "survivors"], usual=keys)


def outcomes_chart(game: Game, table: pd.DataFrame, against: str | None) -> Figure:
    table = shown_rows(table)
    keys = _case_keys(game, table, against)
    parts = split(table, keys_of_panels([*keys, "survivors"], usual=keys))
    all_cases = [(name_of(game, _survivors(game, rows), conditions), rows) for conditions, rows in parts]
    shown = all_cases[:MOST_CASES]
    if against:
        figure, axes = panels(
            [title for title, _ in shown],
            across=2 if len(shown) == 4 else 3,
            height=3.2 if len(shown) == 1 else 2.0,
        )
        for ax, (_, rows) in zip(axes, shown, strict=True):
            _draw_against(game, ax, rows, against, whole=table)
    else:
        figure, (ax,) = panels([""], height=0.8 + 0.36 * len(shown), has_rows=True)
        _draw_in_rows(game, ax, pd.concat(rows for _, rows in shown))
    add_footer(game, figure, table, NOTE + left_out(all_cases))
    return figure


def _case_keys(game: Game, table: pd.DataFrame, against: str | None) -> list[str]:
    if not against:
        return varying(game, table)
    rounds_follow_the_axis = table.groupby(against)["rounds"].nunique().max() == 1
    if rounds_follow_the_axis:
        return varying(game, table, against, "rounds")
    return varying(game, table, against)


def _survivors(game: Game, table: pd.DataFrame) -> Subject:
    return Subject("survivors", str, survivor_looks(game, set(table["survivors"])))


def _draw_against(game: Game, ax: Axes, table: pd.DataFrame, against: str, whole: pd.DataFrame) -> None:
    """Draw a curve for each set of survivors and case. Each is shifted a little, or bars would hide bars.

    `whole` is the table of all panels.
    """
    ax.set(ylim=(-0.05, 1.05), xlabel=axis_label(game, against), ylabel=SHARE_LABEL)
    case_keys = _case_keys(game, whole, against)
    keys = ["survivors", *case_keys]
    of_panels = keys_of_panels(keys, usual=case_keys)
    curves = curves_of(game, _survivors(game, table), whole, table, [key for key in keys if key not in of_panels])
    for index, (label, rows, style) in enumerate(curves):
        rows = rows.sort_values(against)
        room = 0.1 * rows[against] if against == "size" else 0.04 * np.ptp(table[against])
        shifted = rows[against] + room * dodged(index, len(curves))
        ax.errorbar(shifted, rows["share"], _bars(rows), label=label, **(BARS | style))
    draw_published(ax, table, curves)
    if against == "size":
        sizes_on_x(ax, table["size"])


def _draw_in_rows(game: Game, ax: Axes, table: pd.DataFrame) -> None:
    """Draw a row for each case, with a dot for each set of survivors that occurred in it."""
    names = []
    placed = []
    for row_number, (name, rows) in enumerate(cases(game, table, varying(game, table))):
        occurred = rows[rows["count"] > 0]
        places = [row_number + dodged(index, len(occurred)) for index in range(len(occurred))]
        names.append(in_two_lines(name))
        placed.append(occurred.assign(place=places))
    dots = pd.concat(placed)

    in_rows(ax, names)
    ax.set(xlim=(-0.03, 1.13), xticks=np.linspace(0, 1, 6), xlabel=SHARE_LABEL)
    design = current_design()
    for survivors, look in survivor_looks(game, set(dots["survivors"])).items():
        rows = dots[dots["survivors"] == survivors].sort_values("place")
        style: Style = BARS | look | design.look({"survivors": survivors}) | {"linestyle": ""}
        label = design.name({"survivors": survivors}, usual=survivors)
        ax.errorbar(rows["share"], rows["place"], xerr=_bars(rows), label=label, **style)
        for row in rows.to_dict("records"):
            ax.text(row["high"] + 0.015, row["place"], f"{row['count']}/{row['seeds']}", va="center", fontsize="small")
    draw_published(ax, table)


def _bars(rows: pd.DataFrame) -> np.ndarray:
    """Return how far each interval reaches below and above its share."""
    below = rows["share"] - rows["low"]
    above = rows["high"] - rows["share"]
    return np.clip([below, above], 0, None)
