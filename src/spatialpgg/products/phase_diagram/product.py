"""The keys of the kind `phase_diagram`: a scan for each column, the table of the lines that they find, two figures."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, ClassVar, Literal

from pydantic import Field, ValidationInfo, field_validator

from spatialpgg.games.checks import check_varied_are_used
from spatialpgg.games.key_types import ParameterName, Size, default_from
from spatialpgg.games.keys import GameKeys, OfGame, one_value, one_value_or_none, several_values, with_plain_names
from spatialpgg.inputs.parsing import named
from spatialpgg.inputs.validation import Typed
from spatialpgg.inputs.values import ONE_OR_MORE, Name, Rounds, Seeds, is_several
from spatialpgg.lines.jobs import ColumnJob
from spatialpgg.model.game import Game
from spatialpgg.products.axes import Axis, WithAxes
from spatialpgg.products.base import Product, Settings, Source, one_of_products
from spatialpgg.products.figure_keys import LAYOUT_KEYS, NAMING_KEYS
from spatialpgg.products.figure_subjects import Subjects
from spatialpgg.products.one_engine import OnOneEngine
from spatialpgg.products.points import first_seed_at, point_name
from spatialpgg.products.reserved_names import PLOT_KEYWORDS, scan_columns
from spatialpgg.products.scan import FEWEST_SEEDS, NO_PHASES, Scan, with_scan_on


class PanelValues(OfGame):
    """One panel. The `stepped` parameter has a list, the scanned one is left out, and the rest have one value each."""

    @classmethod
    def game_keys(cls, game: Game) -> GameKeys:
        return several_values(game, game.axes)

    def values_of(self, axis: str) -> list[float]:
        """Return a parameter's values, or its default. There are none if it has neither."""
        if axis in self.game_values:
            return self.game_values[axis]
        default = self.game.parameters[axis].default
        return [] if default is None else [default]


class Mark(OfGame):
    """A value to compare with, such as a published one. It is drawn in each panel that its other parameters fit.

    With both of the diagram's axes it is a point, and with one a line across the panel.
    """

    @classmethod
    def game_keys(cls, game: Game) -> GameKeys:
        return one_value_or_none(game, game.axes)


class PhaseDiagram(WithAxes, OnOneEngine):
    kind: Literal["phase_diagram"]
    """Also writes NAME_density, a map of the share of cooperators, and a table of the lines."""
    table: Name = "boundaries"
    """The lines go to TABLE.csv and TABLE.nc. Only the first diagram has this default; later ones take NAME."""
    size: Size | None = None
    """The side of the lattice in the scan's last stage, which places the lines. No earlier stage is larger."""
    rounds: Rounds | None = None
    """The length of the last stage's runs. No earlier stage is longer."""
    seeds: Annotated[Seeds, Field(ge=FEWEST_SEEDS)] | None = None
    """The last stage's number of seeds, at least 4. No earlier stage has more."""
    scan: Scan = Field(default_factory=dict, validate_default=True)
    """How the lines are found: from a slab start, or with three strategies or more [by contests](../docs/phases.md)."""
    stepped: ParameterName = default_from(lambda game: game.plane[1])
    """The diagram's vertical axis; the scanned one is horizontal. Each value is a column, with its own scan.
    In a game of your own it is by default the parameter that has a list."""
    panels: Annotated[list[PanelValues], Field(min_length=1, max_length=26), ONE_OR_MORE]
    """One plot each."""
    inset: bool | None = None
    """Whether a panel magnifies a phase that ends within it. By default it does so if that phase is small."""
    marks: Annotated[list[Mark], Field(min_length=1, max_length=200), ONE_OR_MORE] | None = None
    """Values from elsewhere, as in `{r: 3.74, delta: 0}`."""
    marks_label: Annotated[str, Field(max_length=60)] | None = None
    """Their name in the legend."""
    compared_with: Name | None = None
    """Another phase diagram over the same axes. Its lines are drawn too, and the table gives the shift from each."""

    TABLES: ClassVar = ("{}",)
    FIGURES: ClassVar = ("{}", "{}_density")
    WITH_FIGURES: ClassVar = ("data/{}_density.csv", "data/{}_phases.csv")
    REPORTED: ClassVar = {"{}.png": "phase_diagram", "{}_density.png": "density"}
    CAPTIONS: ClassVar = {"{}_density.png": "The share of cooperators over the same planes, from the same runs."}
    FIGURE_KEYS: ClassVar = (*LAYOUT_KEYS, *NAMING_KEYS, "series.colour", "colour_map", "points")
    SECTION: ClassVar = "Figures"
    COLUMNS: ClassVar = (
        *("line", "below", "above", "order", "evidence", "below_nature", "above_nature", "why"),
        *("seed_error", "grid_error", "time_shift", "unresolved", "interval_spread"),
        *("shift", "shift_error", "shift_from_size"),
        *("low", "high"),  # of NAME_phases
        *("settled", "mean", "known", "guess"),  # behind the map of densities
        "cell",  # behind what `trace` prints
    )

    @classmethod
    def columns(cls, game: Game) -> list[str]:
        return [*cls.COLUMNS, *scan_columns(game)]

    @classmethod
    def reserved_names(cls, game: Game) -> dict[str, str]:
        return PLOT_KEYWORDS | {"colorbar": "a keyword of plot.densities"} | super().reserved_names(game)

    @classmethod
    def game_keys(cls, game: Game) -> GameKeys:
        return super().game_keys(game) | one_value(game, [game.variant.name])

    @classmethod
    def fill_in(cls, typed: Typed, game: Game) -> Typed:
        if game.is_plane_a_guess:
            typed = _with_stepped_axis(typed, game)
        if "mutation" in typed and "mutation" not in game.fixed_keys:
            typed = _without_mutation(typed)
        typed = with_scan_on(typed.get("lattice"), typed, game)
        return super().fill_in(typed, game)

    @field_validator("scan")
    @classmethod
    def _apply_effort(cls, scan: Scan, earlier_fields: ValidationInfo) -> Scan:
        effort = {key: earlier_fields.data.get(key) for key in ("size", "rounds", "seeds")}
        return scan.with_effort({key: value for key, value in effort.items() if value})

    @property
    def table_name(self) -> str:
        return self.table

    @property
    def unscanned_axes(self) -> list[str]:
        """The parameters that have one value in each column."""
        return [axis for axis in self.game.axes if axis != self.scan.axis]

    def values_in_panels(self, axis: str) -> list[float]:
        return [value for panel in self.panels for value in panel.values_of(axis)]

    def figure_subjects(self) -> Subjects:
        fixed_axes = [axis for axis in self.unscanned_axes if axis != self.stepped]
        values = {axis: list(dict.fromkeys(self.values_in_panels(axis))) for axis in fixed_axes}
        return Subjects(self.game, values, of_strategies="phase")

    def check(self) -> None:
        super().check()
        if self.stepped == self.scan.axis:
            raise ValueError(f"stepped: {self.stepped} is the scanned axis too")
        for number, panel in enumerate(self.panels):
            self._check_panel(panel, f"panels[{number}]")
        _check_shows_some("x_axis", self.x_axis, self.scan.axis, self.scan.range)
        _check_shows_some("y_axis", self.y_axis, self.stepped, self.values_in_panels(self.stepped))
        for number, mark in enumerate(self.marks or ()):
            if self.scan.axis not in mark.game_values and self.stepped not in mark.game_values:
                raise ValueError(f"marks[{number}]: needs {self.scan.axis} or {self.stepped}, or both")

    def _check_panel(self, panel: PanelValues, place: str) -> None:
        if self.scan.axis in panel.game_values:
            raise ValueError(f"{place}.{self.scan.axis}: is scanned over scan.range; leave it out here")
        others = {axis: panel.values_of(axis) for axis in self.unscanned_axes}
        for axis, values in others.items():
            if not values:
                raise ValueError(f"{place}.{axis}: is missing")
            if len(values) > 1 and axis != self.stepped:
                raise ValueError(f"{place}.{axis}: should be one value, since the stepped axis is {self.stepped}")
        self.scan.check_fit(self.chosen_game, self.choices, others)

    def check_among(self, products: Mapping[str, Product]) -> None:
        if not self.compared_with:
            return
        candidates = [name for name, other in products.items() if self._can_be_compared_with(other)]
        if self.compared_with not in candidates:
            raise ValueError(
                "compared_with: should name a phase diagram over the same axes that is compared with no other, "
                f"{one_of_products(candidates)} (got {self.compared_with})"
            )

    def _can_be_compared_with(self, other: Product) -> bool:
        if not isinstance(other, PhaseDiagram) or other.compared_with:
            return False
        has_same_plane = other.scan.axis == self.scan.axis and other.stepped == self.stepped
        return has_same_plane and set(other.game.axes) == set(self.game.axes)

    def check_request(self) -> None:
        played = {axis: self.values_in_panels(axis) for axis in self.unscanned_axes}
        played[self.scan.axis] = self.scan.range
        check_varied_are_used(self.game, played)

    def simulations(self, seed: int) -> dict[str, ColumnJob]:
        jobs = {}
        for fixed in self._points_of_columns():
            folder_name = point_name(self.game, fixed) or "column"
            jobs[folder_name] = ColumnJob(
                game=self.chosen_game,
                choices=self.choices,
                fixed=fixed,
                engine=self.engine,
                first_seed=first_seed_at(seed, fixed),
                scan=self.scan.plan(),
            )
        return jobs

    def _points_of_columns(self) -> list[dict[str, float]]:
        """Return the values of the unscanned parameters in each column of each panel."""
        points = []
        for panel in self.panels:
            of_panel = {axis: panel.values_of(axis)[0] for axis in self.unscanned_axes}
            for step in sorted(panel.values_of(self.stepped)):
                points.append(of_panel | {self.stepped: step})
        return points

    def table_job(self, products: Mapping[str, Product]) -> tuple[Settings, list[Source]]:
        settings: Settings = {"axis": self.scan.axis, **self.game.identity}
        sources = []
        if self.compared_with:
            settings["compared"] = True
            sources.append(Source(self.compared_with, "table"))
        sources.append(Source(self.name, "verdicts"))
        return settings, sources

    def figure_job(self, products: Mapping[str, Product]) -> tuple[Settings, list[Source]]:
        return self.settings(), [Source(self.name, "table"), Source(self.name, "verdicts")]


def _with_stepped_axis(typed: Typed, game: Game) -> Typed:
    """Step the parameter that has a list in the first panel; else one that it names, or else any unscanned one."""
    panel = _first_of(typed.get("panels"))
    if not isinstance(panel, Mapping):
        return typed
    panel = with_plain_names(panel)
    in_panel = [name for name in panel if name in game.axes]
    with_list = [name for name in in_panel if is_several(panel[name])]
    scanned = _scanned_axis(typed, game)
    candidates = [name for name in (*with_list, *in_panel, *game.axes) if name != scanned]
    return {"stepped": candidates[0] if candidates else ""} | typed


def _first_of(typed: Any) -> Any:
    """Return the first item of a list, or what was typed in place of one."""
    if isinstance(typed, list) and typed:
        return typed[0]
    return typed


def _scanned_axis(typed: Typed, game: Game) -> Any:
    scan = typed.get("scan")
    if isinstance(scan, Mapping) and scan.get("axis"):
        return named(scan["axis"], game.axes)
    return game.plane[0]


def _without_mutation(typed: Typed) -> Typed:
    """Leave out the mutation that the study has passed down to all its products. A diagram can do only with none."""
    if typed["mutation"] not in (0, "0", "0.0"):
        raise ValueError(f"mutation: {NO_PHASES} (got {typed['mutation']})")
    return {key: value for key, value in typed.items() if key != "mutation"}


def _check_shows_some(key: str, axis: Axis | None, parameter: str, values: Sequence[float]) -> None:
    if axis is None or axis.limits is None:
        return
    low, high = axis.limits
    if low > max(values) or high < min(values):
        raise ValueError(
            f"{key}.limits: would show nothing, as {parameter} goes from {min(values):g} to {max(values):g}"
        )
