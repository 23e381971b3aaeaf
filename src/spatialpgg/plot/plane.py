"""The plane of a scanned and a stepped parameter, on which phase diagrams and density maps are drawn."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spatialpgg.games import DEFAULT_GAME, game_of
from spatialpgg.model.game import Game
from spatialpgg.plot import grid
from spatialpgg.plot.labels import axis_label, equations

ROUND_NUMBERS = [0, *(digit * 10.0**power for power in range(-2, 7) for digit in (1, 2, 4))]


@dataclass(frozen=True)
class Panel:
    game: Game
    scanned: str
    stepped: str
    fixed: dict[str, float]
    lines: pd.DataFrame  # its rows of the boundaries
    columns: dict[float, pd.DataFrame]  # the outcomes at each stepped value, in rising order

    @property
    def steps(self) -> np.ndarray:
        return np.array(list(self.columns))

    @property
    def ends(self) -> tuple[float, float]:
        values = next(iter(self.columns.values()))[self.scanned]
        return values.min(), values.max()

    @property
    def crowded_below(self) -> bool:
        """Most columns lie in the lowest third, so a root scale shows them better."""
        low, high = self.steps[[0, -1]]
        return bool(np.median(self.steps) - low < (high - low) / 3 and low < high / 5)


def panels_of(diagram: Mapping[str, Any], lines: pd.DataFrame, runs: pd.DataFrame) -> list[Panel]:
    """From a diagram's config, its boundaries, and the outcomes of all its columns."""
    game, scanned, stepped = game_of(diagram), diagram["scan"]["axis"], diagram["stepped"]
    defaults = {name: [parameter.default] for name, parameter in game.parameters.items() if name != scanned}

    def panel(given: dict[str, list[float]]) -> Panel:
        its_lines, its_runs = (table[table[list(given)].isin(given).all(axis=1)] for table in (lines, runs))
        fixed = {axis: values[0] for axis, values in given.items() if axis != stepped}
        columns = {step: its_runs[its_runs[stepped] == step] for step in sorted(given[stepped])}
        return Panel(game, scanned, stepped, fixed, its_lines, columns)

    return [panel(defaults | each) for each in diagram["panels"]]


def planes(panels: Sequence[Panel]) -> tuple[Figure, list[Axes]]:
    """Several panels of the default game are titled as in the paper, without its name."""
    game, several = panels[0].game, len(panels) > 1
    title = "" if several and game is DEFAULT_GAME else f"{game.title.capitalize()}, "
    titles = [title + equations(game, panel.fixed) for panel in panels]
    figure, axes = grid.panels(titles, height=3.0 if several else 4.5, footer=0.5)
    for ax, panel in zip(axes, panels, strict=True):
        frame(ax, panel, root_scale=any(each.crowded_below for each in panels))
    return figure, axes


def frame(ax: Axes, panel: Panel, root_scale: bool) -> None:
    low, high = panel.steps[[0, -1]]
    label = axis_label(panel.game, panel.stepped)
    if root_scale:
        ax.set_yscale("function", functions=(lambda y: np.sign(y) * np.sqrt(np.abs(y)), lambda y: y * np.abs(y)))
        ticks = [low]
        for tick in ROUND_NUMBERS:
            if min(np.sqrt(tick) - np.sqrt(ticks[-1]), np.sqrt(high) - np.sqrt(tick)) > 0.06 * np.sqrt(high):
                ticks.append(tick)
        ax.set_yticks([*ticks, high], [f"{tick:g}" for tick in (*ticks, high)])
        label += " (square-root scale)"
    scale = ax.yaxis.get_transform()
    bottom, top = scale.transform(np.array([low, high]))
    margin = 0.025 * (top - bottom) or 0.5
    ax.set_ylim(*scale.inverted().transform(np.array([bottom - margin, top + margin])))
    if low == high:
        ax.set_yticks([low])
    ax.set(xlim=panel.ends, xlabel=axis_label(panel.game, panel.scanned), ylabel=label)
