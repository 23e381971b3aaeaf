"""The plane of a scanned and a stepped parameter, on which phase diagrams and density maps are drawn."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from spatialpgg.analysis.effort import effort
from spatialpgg.games.registry import game_of
from spatialpgg.lines.column import find_lines, last_stage
from spatialpgg.lines.contest.regions import Region, is_by_contests, regions_of
from spatialpgg.model.game import Game
from spatialpgg.plot import grid
from spatialpgg.plot.axes import set_axes
from spatialpgg.plot.labels import after_graph, axis_label, equations
from spatialpgg.products.phase_diagram.regions import Column, Strip, strips


@dataclass(frozen=True)
class Panel:
    game: Game
    scanned: str
    stepped: str
    fixed: dict[str, float]
    lines: pd.DataFrame  # its rows of the boundaries
    columns: dict[float, pd.DataFrame]  # the outcomes at each stepped value, in rising order
    settings: Mapping[str, Any]  # of its diagram

    @property
    def steps(self) -> np.ndarray:
        return np.array(list(self.columns))

    @property
    def ends(self) -> tuple[float, float]:
        values = last_stage(next(iter(self.columns.values())))[self.scanned]
        return values.min(), values.max()

    @property
    def axes(self) -> tuple[str, str]:
        return self.scanned, self.stepped

    @property
    def limits(self) -> tuple[tuple[float, float], tuple[float, float]]:
        """Of what was scanned. A single column gets some height."""
        low, high = self.steps[[0, -1]]
        return self.ends, (low, high) if low < high else (low - (low / 10 or 0.5), high + (low / 10 or 0.5))

    @property
    def marks(self) -> list[dict[str, float]]:
        """Those that belong in it, with their values on its axes."""
        marks = self.settings.get("marks", ())
        own = (mark for mark in marks if all(mark.get(name, value) == value for name, value in self.fixed.items()))
        return [{axis: mark[axis] for axis in self.axes if axis in mark} for mark in own]

    @cached_property
    def regions(self) -> dict[float, list[Region]]:
        """Of each column, if contests have found them."""
        verdicts = ((step, last_stage(runs)) for step, runs in self.columns.items() if is_by_contests(runs))
        return {step: regions_of(runs, self.scanned) for step, runs in verdicts}

    @cached_property
    def labels(self) -> dict[str, str]:
        """Of the phases that have more to say than their name."""
        natures = pd.DataFrame(
            [each[:2] for column in self.regions.values() for each in column], columns=["phase", "nature"]
        )
        usual = natures.groupby("phase")["nature"].agg(lambda each: each.mode()[0])
        return {str(phase): f"{phase}\n{nature}" for phase, nature in usual.items() if nature in ("neutral", "cycle")}

    @cached_property
    def profiles(self) -> list[Column]:
        columns = []
        for step, runs in self.columns.items():
            lines = self.lines[self.lines[self.stepped] == step]
            lowest = lines["below"].iloc[0] if len(lines) else find_lines(last_stage(runs), self.scanned)[0]
            edges = np.array([self.ends[0], *lines[self.scanned], self.ends[1]])
            columns.append(Column(step, [lowest, *lines["above"]], edges, list(lines["order"])))
        return columns

    @cached_property
    def strips(self) -> list[Strip]:
        first, *others = columns = self.profiles
        if not others:
            return [Strip(first.phases, np.array(self.limits[1]), np.stack([first.edges] * 2), (first, first))]
        return strips(columns)


def panels_of(diagram: Mapping[str, Any], lines: pd.DataFrame, runs: pd.DataFrame) -> list[Panel]:
    """From a diagram's config, its boundaries, and the outcomes of all its columns."""
    game, scanned, stepped = game_of(diagram), diagram["scan"]["axis"], diagram["stepped"]
    defaults = {name: [parameter.default] for name, parameter in game.parameters.items() if name != scanned}

    def panel(given: dict[str, list[float]]) -> Panel:
        its_lines, its_runs = (table[table[list(given)].isin(given).all(axis=1)] for table in (lines, runs))
        fixed = {axis: values[0] for axis, values in given.items() if axis != stepped}
        columns = {step: its_runs[its_runs[stepped] == step] for step in sorted(given[stepped])}
        return Panel(game, scanned, stepped, fixed, its_lines, columns, diagram)

    return [panel(defaults | each) for each in diagram["panels"]]


def phases_table(panels: Sequence[Panel]) -> pd.DataFrame:
    """One row for each phase in each column, also where there is no line."""
    rows = []
    for panel, column in ((each, profile) for each in panels for profile in each.profiles):
        for place, phase in enumerate(column.phases):
            region = panel.regions[column.step][place] if panel.regions else None
            ends = dict(zip(("low", "high"), column.edges[place : place + 2], strict=True))
            about = {"nature": region.nature, "why": region.why} if region else {}
            rows.append(panel.fixed | {panel.stepped: column.step, "phase": phase} | ends | about)
    return pd.DataFrame(rows)


def planes(panels: Sequence[Panel]) -> tuple[Figure, list[Axes]]:
    """Several panels of the default game are titled as in the paper, without its name."""
    game, several = panels[0].game, len(panels) > 1
    heading = game.heading_of_panels()[0] if several else game.heading
    title = f"{heading}, " if heading else ""
    titles = [(title + equations(game, panel.fixed)).removesuffix(", ") for panel in panels]
    figure, axes = grid.panels(titles, height=3.0 if several else 4.5, footer=0.7)
    for ax, panel in zip(axes, panels, strict=True):
        frame(ax, panel)
    return figure, axes


def frame(ax: Axes, panel: Panel) -> None:
    across, up = (axis_label(panel.game, axis) for axis in panel.axes)
    ax.set(xlim=panel.limits[0], ylim=panel.limits[1], xlabel=across, ylabel=up)
    ax.add_line(Line2D(np.full(len(panel.steps), np.nan), panel.steps))  # unseen; a log scale is fitted to these
    ax.yaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10]))
    set_axes([ax], panel.settings)
    if len(panel.steps) == 1:
        ax.set_yticks(panel.steps)


def effort_behind(panels: Sequence[Panel], every_stage: bool = False) -> str:
    columns = (runs[runs["stage"] > 0] for panel in panels for runs in panel.columns.values())
    stages = (
        runs for column in columns for _, runs in (column if every_stage else last_stage(column)).groupby("stage")
    )
    table = pd.concat(runs[["size", "rounds"]].assign(seeds=runs["seed"].nunique()) for runs in stages)
    game = panels[0].game
    return after_graph(game, effort(table, game.size_symbol))
