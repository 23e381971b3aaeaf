"""The share of cooperators over the planes of a phase diagram."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from spatialpgg.analysis.boundaries import DIGITS
from spatialpgg.analysis.outcomes import with_known_share
from spatialpgg.analysis.stationarity import half_settled
from spatialpgg.model.game import Game
from spatialpgg.plot.labels import axis_label
from spatialpgg.plot.plane import Panel, planes

UNSETTLED = "#c9c9c9"


def density_map(panels: Sequence[Panel]) -> Figure:
    figure, axes = planes(panels)
    meshes = [draw_density(ax, panel) for ax, panel in zip(axes, panels, strict=True)]
    figure.colorbar(meshes[0], ax=axes, shrink=0.6, label=axis_label(panels[0].game, panels[0].game.sides.share))
    unsettled = Patch(color=UNSETTLED, label="most runs still drift, and are not averaged")
    figure.legend(handles=[unsettled], loc="outside lower center", frameon=False)
    return figure


def draw_density(ax: Axes, panel: Panel) -> QuadMesh:
    colours, scale = sns.color_palette("viridis", as_cmap=True).with_extremes(bad=UNSETTLED), ax.yaxis.get_transform()
    rows = scale.inverted().transform(_edges(scale.transform(panel.steps), scale.transform(np.array(ax.get_ylim()))))
    for index, runs in enumerate(panel.columns.values()):
        density = settled_density(panel.game, runs, panel.scanned)
        cells = _edges(density.index.to_numpy(), np.array(panel.ends)), rows[index : index + 2], [density]
        mesh = ax.pcolormesh(*cells, cmap=colours, vmin=0, vmax=1, rasterized=True)
    return mesh


def density_table(panels: Sequence[Panel]) -> pd.DataFrame:
    """One row for each cell of the map. The share is NaN in a grey one."""
    game, scanned, stepped = panels[0].game, panels[0].scanned, panels[0].stepped
    columns = [
        settled_density(game, runs, scanned).round(DIGITS).reset_index().assign(**panel.fixed, **{stepped: step})
        for panel in panels
        for step, runs in panel.columns.items()
    ]
    return pd.concat(columns)[[*panels[0].fixed, stepped, scanned, game.sides.share]]


def settled_density(game: Game, runs: pd.DataFrame, axis: str) -> pd.Series:
    """At each value, the mean over seeds in the latest stage in which at least half have settled; else NaN."""
    by_stage = with_known_share(game, runs).groupby([axis, "stage"])[game.sides.share]
    return by_stage.mean().where(half_settled(by_stage.count(), by_stage.size())).groupby(axis).last()


def _edges(centres: np.ndarray, ends: np.ndarray) -> np.ndarray:
    return np.concatenate([ends[:1], (centres[1:] + centres[:-1]) / 2, ends[1:]])
