"""What a study asks of a figure under the key `figure`. See docs/figures.md.

Whatever is drawn within `designed` finds it by `current_design`. Outside, that is a design which changes nothing.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, Self

import pandas as pd

from spatialpgg.inputs.drawing import inches
from spatialpgg.plot.style import WIDTH, Style

OF_STRATEGIES = ("survivors", "phase")  # columns with names such as C+D, whose parts may stand in any order
MATPLOTLIB_NAMES = {"colour": "color", "marker": "marker", "line": "linestyle", "fill": "markerfacecolor"}

Conditions = Mapping[Any, Any]  # a row of a table, or some of its columns


@dataclass(frozen=True)
class Entry:
    """One of `series` or of `points`."""

    keys: Mapping[str, Any]

    @property
    def of(self) -> Mapping[str, Sequence[Any]]:
        """The values that it picks in each column. With no column it holds for everything."""
        return self.keys["of"]

    @property
    def label(self) -> str | None:
        label = self.keys.get("label")
        return f" {label}" if label and label.startswith("_") else label  # which a legend would else hide

    @property
    def style(self) -> Style:
        return {name: self.keys[key] for key, name in MATPLOTLIB_NAMES.items() if key in self.keys}

    def holds_for(self, conditions: Conditions) -> bool:
        return all(key in conditions and _spelled(key, conditions[key]) in self.of[key] for key in self.of)

    def picks(self, table: pd.DataFrame) -> pd.Series:
        """Return for each row whether it holds for it."""
        is_picked = pd.Series(True, table.index)
        for key, values in self.of.items():
            if key not in table:
                return pd.Series(False, table.index)
            is_picked &= table[key].map(lambda value, key=key: _spelled(key, value)).isin(values)
        return is_picked


def _spelled(key: str, value: Any) -> Any:
    if key in OF_STRATEGIES and isinstance(value, str):
        return "+".join(sorted(value.split("+")))
    return value


@dataclass(frozen=True)
class Design:
    width: float = WIDTH  # inches
    height: float | None = None
    title: str | None = None
    caption: bool = True
    legend: str = "below"
    panels: Sequence[str] | None = None  # the columns whose values get a panel each; None for the kind's own choice
    colour_map: str = "viridis"
    series: Sequence[Entry] = ()
    points: Sequence[Entry] = ()

    @classmethod
    def of(cls, settings: Mapping[str, Any]) -> Self:
        """Read it from the settings of a figure's job."""
        given = settings.get("figure")
        if not isinstance(given, Mapping):  # as a game's parameter of that name is not
            return cls()
        keys = dict(given)
        for key in keys.keys() & {"width", "height"}:
            keys[key] = inches(keys[key])
        for key in keys.keys() & {"series", "points"}:
            keys[key] = [Entry(entry) for entry in keys[key]]
        if keys.get("panels") == ["one"]:
            keys["panels"] = []
        return cls(**keys)

    @property
    def is_usual(self) -> bool:
        """Whether it asks for nothing."""
        return self == Design()

    def names(self, conditions: Conditions, beside: Conditions | None = None) -> tuple[list[str], set[str]]:
        """Return the user's labels for these conditions, and the keys that those stand for.

        `beside` are further conditions that hold there, and need no name.
        """
        labels = []
        named: set[str] = set()
        for entry in self.series:
            is_about_them = any(key in conditions for key in entry.of)
            if entry.label is not None and is_about_them and entry.holds_for({**(beside or {}), **conditions}):
                labels.append(entry.label)
                named.update(entry.of)
        return [label for label in labels if label], named

    def name(self, conditions: Conditions, usual: str) -> str:
        """Return what the user calls these conditions, or else `usual`."""
        labels, named = self.names(conditions)
        return ", ".join(labels) if named else usual

    @property
    def common_label(self) -> str:
        """The label that holds for all curves."""
        return ", ".join(entry.label for entry in self.series if entry.label and not entry.of)

    def look(self, conditions: Conditions) -> Style:
        """Return the colour, marker and line that the user gives a curve. A later entry wins."""
        style: Style = {}
        for entry in self.series:
            if entry.holds_for(conditions):
                style |= entry.style
        return style

    def shown(self, table: pd.DataFrame) -> pd.DataFrame:
        """Return the rows that are not to be left out."""
        for entry in self.series:
            if entry.keys.get("show") is False:
                table = table[~entry.picks(table)]
        return table


_current_design: ContextVar[Design] = ContextVar("design")


def current_design() -> Design:
    return _current_design.get(Design())


@contextmanager
def designed(design: Design) -> Iterator[None]:
    """Let what is drawn within follow this design."""
    token = _current_design.set(design)
    try:
        yield
    finally:
        _current_design.reset(token)
