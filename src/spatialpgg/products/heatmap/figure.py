"""An observable over a grid of two parameters."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spatialpgg.analysis.observable_means import mostly_drifting
from spatialpgg.model.game import Game
from spatialpgg.plot.curves import shown_rows
from spatialpgg.plot.design import current_design
from spatialpgg.plot.footer import MOST_CASES, add_footer, left_out
from spatialpgg.plot.grid import panels
from spatialpgg.plot.labels import axis_label, cases, varying
from spatialpgg.plot.published import draw_published
from spatialpgg.plot.saving import save_chart
from spatialpgg.plot.style import UNSETTLED, UNSETTLED_LABEL, Style
from spatialpgg.products.heatmap.product import HeatMap
from spatialpgg.store.job import Job

ROW_HEIGHTS = {1: 4.6, 2: 2.9, 3: 2.0}  # in inches, by the number of panels in a row


def make_figure(job: Job) -> None:
    product = HeatMap.from_settings(job.settings)
    (table,) = map(product.chart_table, job.tables())
    save_chart(job, lambda: heat_maps(product.chart_game, table, *product.plane))


def draw_panel(ax: Axes, product: HeatMap, table: pd.DataFrame) -> None:
    draw_heat_map(product.game, ax, table, *product.plane)


def panel_keys(product: HeatMap, varying: list[str]) -> list[str]:
    others = [key for key in varying if key not in product.plane]
    return ["observable", *others]


def heat_maps(game: Game, table: pd.DataFrame, across: str, up: str) -> Figure:
    """Return a figure with a panel for each case and observable."""
    table = shown_rows(table)
    maps = []
    for title, case in cases(game, table, varying(game, table, across, up)):
        for _, rows in case.groupby("observable", sort=False):
            maps.append((title, rows))
    shown = maps[:MOST_CASES]

    most_in_a_row = 3 if table["observable"].nunique() % 3 == 0 else 2
    in_a_row = min(len(shown), most_in_a_row)
    figure, axes = panels([title for title, _ in shown], in_a_row, ROW_HEIGHTS[in_a_row])
    for ax, (_, rows) in zip(axes, shown, strict=True):
        draw_heat_map(game, ax, rows, across, up)
    add_footer(game, figure, table, _note_on_errors(table) + left_out(maps))
    return figure


def draw_heat_map(game: Game, ax: Axes, table: pd.DataFrame, across: str, up: str) -> None:
    """Draw one observable of one case."""
    design = current_design()
    observable = table["observable"].iloc[0]
    means = table.pivot(index=up, columns=across, values="mean")
    limits: Style = {"vmin": 0, "vmax": 1} if _is_share(game, observable) else {}
    edges = _edges(means.columns), _edges(means.index)
    cells = ax.pcolormesh(*edges, means, cmap=design.colour_map, rasterized=True, **limits)
    drifting = table[mostly_drifting(table)]
    needs_label = not drifting.empty and not design.caption
    ax.plot(drifting[across], drifting[up], **UNSETTLED, label=UNSETTLED_LABEL if needs_label else "")
    draw_published(ax, table)
    ax.set(xlabel=axis_label(game, across), ylabel=axis_label(game, up))
    label = design.name({"observable": observable}, usual=design.common_label or axis_label(game, observable))
    ax.figure.colorbar(cells, ax=ax, label=label)


def _note_on_errors(table: pd.DataFrame) -> str:
    note = "One seed."
    if table["seeds"].max() > 1:
        note = f"The largest standard error is {table['error'].max():.2g}."
    if mostly_drifting(table).any():
        note += " At a dot most runs had not settled, and gave their last value."
    return note


def _is_share(game: Game, observable: str) -> bool:
    of_players = [name for name, _ in game.players.values()]
    return observable in game.means or observable in of_players


def _edges(values: pd.Index) -> np.ndarray:
    """Return the edges of cells that each reach halfway to the next value."""
    centres = values.to_numpy(float)
    if len(centres) == 1:
        width = abs(centres[0]) or 1
        return np.array([centres[0] - width / 2, centres[0] + width / 2])
    gaps = np.diff(centres)
    between = (centres[1:] + centres[:-1]) / 2
    return np.array([centres[0] - gaps[0] / 2, *between, centres[-1] + gaps[-1] / 2])
