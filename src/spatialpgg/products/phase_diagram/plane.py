"""What one panel of a phase diagram shows: the plane of a scanned and a stepped parameter, with its lines and runs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from spatialpgg.games.registry import game_of
from spatialpgg.lines.column import find_lines, is_by_contests, last_stage
from spatialpgg.lines.contest.regions import Region, regions_of
from spatialpgg.model.description import UNRESOLVED
from spatialpgg.model.game import Game
from spatialpgg.plot.axes import View
from spatialpgg.products.base import Settings
from spatialpgg.products.phase_diagram.strips import ColumnPhases, PhaseStrip, Tip, strips_between

Range = tuple[float, float]
NAMED_NATURES = ("neutral", "cycle")  # which stand below the name of a phase


@dataclass(frozen=True)
class DrawingOptions:
    """The keys of a phase diagram that change only its figures."""

    view: View = field(default_factory=View)
    marks: Sequence[Mapping[str, float]] = ()
    marks_label: str = "to compare with"
    inset: bool | None = None  # None for one only if a small phase needs it
    compared_with: str = ""


@dataclass(frozen=True)
class Plane:
    game: Game
    scanned: str
    stepped: str
    fixed: dict[str, float]  # the other parameters
    lines: pd.DataFrame  # its rows of the boundaries
    columns: dict[float, pd.DataFrame]  # the outcomes of the runs at each stepped value, in rising order
    options: DrawingOptions = DrawingOptions()

    @property
    def axes(self) -> tuple[str, str]:
        return self.scanned, self.stepped

    @property
    def steps(self) -> np.ndarray:
        return np.array(list(self.columns))

    @property
    def ends(self) -> Range:
        """The lowest and the highest scanned value."""
        first_column = next(iter(self.columns.values()))
        values = last_stage(first_column)[self.scanned]
        return values.min(), values.max()

    @property
    def limits(self) -> tuple[Range, Range]:
        """The range along each axis. A single column gets some height."""
        low, high = self.steps[[0, -1]]
        if low < high:
            return self.ends, (low, high)
        margin = low / 10 or 0.5
        return self.ends, (low - margin, high + margin)

    @property
    def transitions(self) -> pd.DataFrame:
        """Its lines, but for the edges of unresolved regions."""
        is_resolved = self.lines[["below", "above"]] != UNRESOLVED
        return self.lines[is_resolved.all(axis=1)]

    @property
    def marks(self) -> list[dict[str, float]]:
        """The marks that do not contradict its fixed values, each with its values on the two axes."""
        own = []
        for mark in self.options.marks:
            if all(mark.get(name, value) == value for name, value in self.fixed.items()):
                own.append({axis: mark[axis] for axis in self.axes if axis in mark})
        return own

    @cached_property
    def regions(self) -> dict[float, list[Region]]:
        """The regions of each column, if contests have found them."""
        regions = {}
        for step, runs in self.columns.items():
            if is_by_contests(runs):
                regions[step] = regions_of(last_stage(runs), self.scanned)
        return regions

    @property
    def all_regions(self) -> list[Region]:
        return [region for column in self.regions.values() for region in column]

    @cached_property
    def labels(self) -> dict[str, str]:
        """The labels of the phases that have more to say than their name."""
        labels = {}
        for phase in {region.phase for region in self.all_regions}:
            natures = [region.nature for region in self.all_regions if region.phase == phase]
            commonest = max(sorted(natures), key=natures.count)
            if commonest in NAMED_NATURES:
                labels[phase] = f"{phase}\n{commonest}"
        return labels

    @cached_property
    def column_phases(self) -> list[ColumnPhases]:
        low_end, high_end = self.ends
        columns = []
        for step, runs in self.columns.items():
            lines = self.lines[self.lines[self.stepped] == step]
            if len(lines):
                lowest_phase = lines["below"].iloc[0]
            else:
                lowest_phase = find_lines(last_stage(runs), self.scanned).lowest_phase
            edges = np.array([low_end, *lines[self.scanned], high_end])
            columns.append(ColumnPhases(step, [lowest_phase, *lines["above"]], edges, list(lines["order"])))
        return columns

    @cached_property
    def strips(self) -> list[PhaseStrip]:
        if len(self.column_phases) > 1:
            return strips_between(self.column_phases)
        (only,) = self.column_phases
        _, height = self.limits
        return [PhaseStrip(only.phases, np.array(height), np.stack([only.edges, only.edges]), (only, only))]

    @property
    def tips(self) -> list[Tip]:
        return [tip for strip in self.strips for tip in strip.tips()]


def planes_of(diagram: Settings, lines: pd.DataFrame, runs: pd.DataFrame) -> list[Plane]:
    """Return a plane for each panel, from a diagram's settings, its boundaries, and the outcomes of all its runs."""
    game = game_of(diagram)
    scanned = diagram["scan"]["axis"]
    stepped = diagram["stepped"]
    drawn = {key: diagram[key] for key in ("marks", "marks_label", "inset", "compared_with") if key in diagram}
    options = DrawingOptions(View.of(diagram), **drawn)
    defaults = {name: [parameter.default] for name, parameter in game.parameters.items() if name != scanned}

    planes = []
    for panel in diagram["panels"]:
        values = defaults | panel
        fixed = {axis: values[axis][0] for axis in values if axis != stepped}
        its_runs = _rows_with(values, runs)
        columns = {step: its_runs[its_runs[stepped] == step] for step in sorted(values[stepped])}
        planes.append(Plane(game, scanned, stepped, fixed, _rows_with(values, lines), columns, options))
    return planes


def _rows_with(values: dict[str, list[float]], table: pd.DataFrame) -> pd.DataFrame:
    """Return the rows in which each of these parameters has one of its values."""
    matches = table[list(values)].isin(values)
    return table[matches.all(axis=1)]
