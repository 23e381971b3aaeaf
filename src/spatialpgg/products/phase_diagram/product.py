"""Phase diagrams: a scan for each column, the table of the lines that they find, and two figures."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from spatialpgg.games import keys
from spatialpgg.games.checks import check_varied_are_used
from spatialpgg.games.registry import game_of
from spatialpgg.inputs import parsing, values
from spatialpgg.inputs.values import Name
from spatialpgg.lines.jobs import ColumnJob
from spatialpgg.lines.scan_plan import ScanPlan
from spatialpgg.model.game import Game
from spatialpgg.products.axes import WithAxes
from spatialpgg.products.base import OnOneEngine, Product, Settings, Source, first_seed_at, point_name
from spatialpgg.products.scan import FEWEST_SEEDS, NO_PHASES, Rounds, Scan, with_scan_on


class Panel(keys.OfGame):
    """The stepped parameter is a list, the scanned one is left out, and the rest are single values."""

    @classmethod
    def game_keys(cls, game: Game) -> keys.Fields:
        return keys.keys_for(game, game.axes, "several")

    def values_of(self, axis: str) -> list[float]:
        default = self.GAME.parameters[axis].default
        return getattr(self, axis) or ([] if default is None else [default])


class Mark(keys.OfGame):
    """A value to compare with, which is only drawn, in each panel whose fixed parameters it does not contradict.

    With both of the diagram's axes it is a point, and with one a line across the panel.
    """

    @classmethod
    def game_keys(cls, game: Game) -> keys.Fields:
        return keys.keys_for(game, game.axes, "optional")


class PhaseDiagram(WithAxes, OnOneEngine):
    kind: Literal["phase_diagram"]
    """Also writes NAME_density, a map of the share of cooperators, and a table of the lines."""
    table: Name = "boundaries"
    """The lines are written to TABLE.csv and TABLE.nc. A later diagram takes its own name if this one is taken."""
    size: int | None = None
    """The side of the lattice in the scan's last stage, which places the lines. Earlier stages are cut down to it."""
    rounds: Rounds | None = None
    """The length of that stage's runs, likewise."""
    seeds: Annotated[values.Seeds, Field(ge=FEWEST_SEEDS)] | None = None
    """Its number of seeds, likewise; at least 4."""
    scan: Scan
    """How the lines are found: from a slab start, or with three strategies or more [by contests](../docs/phases.md)."""
    stepped: str
    """The diagram's vertical axis; the scanned one is horizontal. Each value is a column, with its own scan.
    In a game of your own it is by default the parameter that has a list."""
    panels: list[Panel]
    """One plot each."""
    inset: bool | None = None
    """Whether a panel magnifies a phase that ends within it. By default it does so if that phase is small."""
    marks: list[Mark] | None = None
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
    SECTION: ClassVar = "Figures"
    HAS_VERDICTS: ClassVar = True

    @classmethod
    def game_keys(cls, game: Game) -> keys.Fields:
        def listed(model: Any, most: int) -> Any:
            return Annotated[list[model.for_game(game)], Field(min_length=1, max_length=most), values.ONE_OR_MORE]  # type: ignore[misc]

        return (super().game_keys(game) | keys.keys_for(game, [game.variant.name])) | {
            "size": (keys.size(game) | None, None),
            "scan": (Scan.for_game(game), Field(default_factory=dict, validate_default=True)),
            "stepped": (keys.axis(game), game.plane[1]),
            "panels": (listed(Panel, 26), ...),
            "marks": (listed(Mark, 200) | None, None),
        }

    @model_validator(mode="before")
    @classmethod
    def _with_own_defaults(cls, given: Any) -> Any:
        if not cls.GAME.is_plane_a_guess or not isinstance(given, dict):
            return given
        panel = next(iter(panels), None) if isinstance(panels := given.get("panels"), list) else panels
        if isinstance(panel, Mapping):
            panel = keys.with_plain_names(panel)
            scanned = given["scan"].get("axis") if isinstance(given.get("scan"), Mapping) else None
            scanned = parsing.named(scanned, cls.GAME.axes)
            named = sorted(
                (key for key in panel if key in cls.GAME.axes), key=lambda key: not keys.is_several(panel[key])
            )
            others = (axis for axis in (*named, *cls.GAME.axes) if axis != (scanned or cls.GAME.plane[0]))
            given = {"stepped": next(others, "")} | given
        if (mutation := given.pop("mutation", 0)) not in (0, "0", "0.0"):
            raise ValueError(f"mutation: {NO_PHASES} (got {mutation})")
        return with_scan_on(cls.GAME, given, given.get("lattice"))

    @field_validator("scan")
    @classmethod
    def _with_effort(cls, scan: Scan, checked: ValidationInfo) -> Scan:
        given = {key: checked.data.get(key) for key in ("size", "rounds", "seeds")}
        return scan.with_effort(**{key: value for key, value in given.items() if value})

    @model_validator(mode="after")
    def _panels_fit_axes(self) -> Self:
        if self.stepped == self.scan.axis:
            raise ValueError(f"stepped: {self.stepped} is the scanned axis too")
        for number, panel in enumerate(self.panels):
            for axis in self.GAME.axes:
                given, key = panel.values_of(axis), f"panels[{number}].{axis}"
                if axis == self.scan.axis:
                    if getattr(panel, axis):
                        raise ValueError(f"{key}: is scanned over scan.range; leave it out here")
                elif not given:
                    raise ValueError(f"{key}: is missing")
                elif axis != self.stepped and len(given) > 1:
                    raise ValueError(f"{key}: should be one value, since the stepped axis is {self.stepped}")
            others = {axis: panel.values_of(axis) for axis in self.GAME.axes if axis != self.scan.axis}
            self.scan.check_fit(game_of(dict(self)), dict(self), others)
        steps = [step for panel in self.panels for step in panel.values_of(self.stepped)]
        for key, axis, held in (("x_axis", self.scan.axis, self.scan.range), ("y_axis", self.stepped, steps)):
            limits = getattr(getattr(self, key), "limits", None)
            if limits and (limits[0] > max(held) or limits[1] < min(held)):
                raise ValueError(
                    f"{key}.limits: would show nothing, as {axis} goes from {min(held):g} to {max(held):g}"
                )
        for number, mark in enumerate(self.marks or ()):
            if getattr(mark, self.scan.axis) is None and getattr(mark, self.stepped) is None:
                raise ValueError(f"marks[{number}]: needs {self.scan.axis} or {self.stepped}, or both")
        return self

    def check_among(self, products: Mapping[str, Product]) -> None:
        def plane(diagram: Any) -> tuple:
            return diagram.scan.axis, diagram.stepped, sorted(diagram.GAME.axes)

        others = {name: each for name, each in products.items() if isinstance(each, PhaseDiagram) and each is not self}
        alike = [name for name, each in others.items() if plane(each) == plane(self) and not each.compared_with]
        if self.compared_with and self.compared_with not in alike:
            choice = f"one of {', '.join(alike)}" if alike else "and the study has none"
            raise ValueError(
                "compared_with: should name a phase diagram over the same axes that is compared with no other, "
                f"{choice} (got {self.compared_with})"
            )

    def check_request(self) -> None:
        taken = {axis: [value for panel in self.panels for value in panel.values_of(axis)] for axis in self.GAME.axes}
        taken[self.scan.axis] = self.scan.range
        check_varied_are_used(self.GAME, taken)

    @property
    def table_name(self) -> str:
        return self.table

    def simulations(self, seed: int) -> dict[str, ColumnJob]:
        choices = self.model_dump(include=set(self.GAME.choices))
        fixed = [axis for axis in self.GAME.axes if axis != self.scan.axis]
        columns = (
            {axis: step if axis == self.stepped else panel.values_of(axis)[0] for axis in fixed}
            for panel in self.panels
            for step in sorted(panel.values_of(self.stepped))
        )
        jobs = {}
        for column in columns:
            jobs[point_name(self.GAME, column) or "column"] = ColumnJob(
                game=game_of(self.GAME.identity | choices),
                choices=choices,
                fixed=column,
                engine=self.engine,
                first_seed=first_seed_at(seed, column),
                scan=ScanPlan.of(self.scan.model_dump()),
            )
        return jobs

    def table_job(self, products: Mapping[str, Product]) -> tuple[Settings, list[Source]]:
        other = [Source(self.compared_with, "table")] if self.compared_with else []
        settings = {"axis": self.scan.axis} | self.GAME.identity | ({"compared": True} if other else {})
        return settings, [*other, Source(self.name, "verdicts")]

    def figure_job(self, products: Mapping[str, Product]) -> tuple[Settings, list[Source]]:
        return self.settings(), [Source(self.name, "table"), Source(self.name, "verdicts")]
