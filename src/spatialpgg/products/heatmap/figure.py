"""An observable over a grid of two parameters."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spatialpgg.analysis.stationarity import half_settled
from spatialpgg.games.registry import game_of
from spatialpgg.model.game import Game
from spatialpgg.plot.grid import panels
from spatialpgg.plot.labels import MOST_CASES, add_footer, axis_label, cases, left_out, varying
from spatialpgg.plot.saving import save_chart
from spatialpgg.products.base import Settings
from spatialpgg.products.phase_diagram.density_chart import UNSETTLED
from spatialpgg.store.job import Job


def heat_maps(game: Game, table: pd.DataFrame, across: str, up: str) -> Figure:
    found = [
        (title, some)
        for title, rows in cases(game, table, varying(game, table, across, up))
        for _, some in rows.groupby("observable", sort=False)
    ]
    shown, observables = found[:MOST_CASES], table["observable"].nunique()
    columns = min(len(shown), 3 if observables % 3 == 0 else 2)
    figure, axes = panels([title for title, _ in shown], columns, (4.6, 2.9, 2.0)[columns - 1])
    for ax, (_, rows) in zip(axes, shown, strict=True):
        draw_heat_map(game, ax, rows, across, up)
    note = f"The largest standard error is {table['error'].max():.2g}." if table["seeds"].max() > 1 else "One seed."
    if not _settled(table).all():
        note += " At a dot most runs had not settled, and gave their last value."
    add_footer(game, figure, table, note + left_out(found))
    return figure


def draw_heat_map(game: Game, ax: Axes, table: pd.DataFrame, across: str, up: str) -> None:
    """Of one observable. Each cell reaches halfway to the next value."""
    name, grid = table["observable"].iloc[0], table.pivot(index=up, columns=across, values="mean")
    is_share = name in (*game.means, *(observable for observable, _ in game.players.values()))
    limits: dict = {"vmin": 0, "vmax": 1} if is_share else {}
    cells = ax.pcolormesh(_edges(grid.columns), _edges(grid.index), grid, cmap="viridis", rasterized=True, **limits)
    drifting = table[~_settled(table)]
    ax.plot(drifting[across], drifting[up], **UNSETTLED)
    ax.set(xlabel=axis_label(game, across), ylabel=axis_label(game, up))
    ax.figure.colorbar(cells, ax=ax, label=axis_label(game, name))


def _edges(values: pd.Index) -> np.ndarray:
    centres = values.to_numpy(float)
    gaps = np.diff(centres) if len(centres) > 1 else [abs(centres[0]) or 1]
    return np.array([centres[0] - gaps[0] / 2, *(centres[1:] + centres[:-1]) / 2, centres[-1] + gaps[-1] / 2])


def _settled(table: pd.DataFrame) -> pd.Series:
    return half_settled(table["seeds"] - table["drifting"], table["seeds"])


def make_figure(job: Job) -> None:
    settings = job.settings
    tables = job.tables()
    save_chart(job, lambda: heat_maps(game_of(settings), tables[0], settings["across"], settings["up"]))


def draw_panel(ax: Axes, settings: Settings, table: pd.DataFrame) -> None:
    draw_heat_map(game_of(settings), ax, table, settings["across"], settings["up"])


def panel_keys(settings: Settings, varying: list[str]) -> list[str]:
    return ["observable", *(key for key in varying if key not in (settings["across"], settings["up"]))]
