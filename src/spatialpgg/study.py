"""The config of a study. The schema in workflow/schemas and the table in config/README.md are generated from this."""

import re
import unicodedata
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from spatialpgg import values
from spatialpgg.model.parameters import AXES, DEFAULT_READING
from spatialpgg.settings import check_engine, check_snapshots
from spatialpgg.values import Keys, Number, Positive, Several

RESERVED = ("runs", "published")  # folders of results/
FEWEST_SEEDS = 4  # behind an error bar
MOST_VALUES = 1000  # in the first stage of a scan


def _name(text: str) -> str:
    text = unicodedata.normalize("NFC", text.strip())
    if not re.fullmatch(r"\w([\w .+-]{0,58}[\w+-])?", text):
        raise ValueError("should be at most 60 letters, digits, spaces and _ . + -, and begin with a letter or digit")
    return text


Name = Annotated[str, BeforeValidator(lambda name: str(name) if type(name) is int else name), AfterValidator(_name)]
Seeds = Annotated[int, Field(ge=1, le=10_000), values.WHOLE]


class Product(Keys):
    name: Name
    """The figure is written to NAME.png and NAME.pdf."""
    caption: str = ""
    """Plain text for the report."""
    engine: values.EngineName = "lanes"
    """The engine of all its runs."""
    reading: values.Reading = DEFAULT_READING
    """Who raises π, and when it decays."""

    @model_validator(mode="after")
    def _engine_knows_reading(self) -> Self:
        check_engine(self.engine, self.reading)
        return self


class Stage(Keys):
    size: values.Size
    """The side of the lattice."""
    rounds: Annotated[int, Field(ge=1, le=values.MOST_ROUNDS), values.WHOLE]
    """The length of each run."""
    seeds: Seeds
    """Independent runs at each value; at least 4 in the last stage."""
    step: Annotated[Positive, Field(ge=1e-6)]
    """The finest spacing of the scanned values."""


class Scan(Keys):
    axis: values.Axis = "r"
    """The parameter along which lines are looked for."""
    range: Annotated[list[Number], Field(min_length=2, max_length=2)]
    """Its lowest and highest value."""
    stages: Annotated[list[Stage], Field(min_length=1, max_length=10)]
    """The first covers the whole range, and each later one the lines that the one before found."""
    error: Positive = 0.02
    """The last stage doubles the rounds at a line that still moves, if its error is above this or it has no order."""
    most_rounds: values.Round = 0
    """The limit of that doubling; 0 for no doubling."""

    @model_validator(mode="after")
    def _fit_together(self) -> Self:
        low, high = self.range
        if low >= high or (self.axis == "noise" and low == 0):
            raise ValueError(f"range: should rise, and for noise begin above 0 (got {self.range})")
        if (high - low) / self.stages[0].step > MOST_VALUES:
            raise ValueError(f"stages[0].step: cuts the range into more than {MOST_VALUES} values")
        if self.stages[-1].seeds < FEWEST_SEEDS:
            raise ValueError(f"stages[{len(self.stages) - 1}].seeds: the last stage needs at least {FEWEST_SEEDS}")
        if 0 < self.most_rounds < self.stages[-1].rounds:
            raise ValueError(f"most_rounds: is less than the last stage's rounds, {self.stages[-1].rounds}")
        return self


class Panel(Keys):
    r: Several[Number] | None = None
    """The synergy factor. The stepped parameter is a list, the scanned one is left out, and the rest are single."""
    alpha: Several[Number] | None = None
    """The cost of punishing, per unit of fine."""
    delta: Several[Number] | None = None
    """The fine Δ, per unit of π."""
    noise: Several[Positive] | None = None
    """The noise K; 0.5 if left out."""

    def values_of(self, axis: str) -> list[float] | None:
        return getattr(self, axis) or ([0.5] if axis == "noise" else None)


class PhaseDiagram(Product):
    kind: Literal["phase_diagram"]
    """Also writes NAME_density, a map of ρ_C, and a table of the lines."""
    table: Name = "boundaries"
    """The lines are written to TABLE.csv and TABLE.nc."""
    punishment: values.Punishment = "adaptive"
    """The model."""
    scan: Scan
    """How the lines are found, from a slab start."""
    stepped: values.Axis = "delta"
    """The diagram's other axis. Each of its values is a column, with a scan of its own."""
    panels: Annotated[list[Panel], Field(min_length=1, max_length=26)]
    """One plot each."""

    @model_validator(mode="after")
    def _panels_fit_axes(self) -> Self:
        if self.stepped == self.scan.axis:
            raise ValueError(f"stepped: {self.stepped} is the scanned axis too")
        for number, panel in enumerate(self.panels):
            for axis in AXES:
                given, key = panel.values_of(axis), f"panels[{number}].{axis}"
                if axis == self.scan.axis:
                    if getattr(panel, axis):
                        raise ValueError(f"{key}: is scanned over scan.range; leave it out here")
                elif given is None:
                    raise ValueError(f"{key}: is missing")
                elif axis != self.stepped and len(given) > 1:
                    raise ValueError(f"{key}: should be one value, since the stepped axis is {self.stepped}")
        return self


class Row(Keys):
    punishment: values.Punishment
    """The model."""
    snapshots: Annotated[values.Snapshots, Field(min_length=1, max_length=12)]
    """The rounds to show."""
    rounds: values.Round
    """The round at which each run's outcome is taken."""
    seeds: Seeds = 20
    """Independent runs. The first that is still mixed in the most panels is shown."""

    @model_validator(mode="after")
    def _within_run(self) -> Self:
        check_snapshots(self.snapshots, self.rounds)
        return self


class SnapshotSeries(Product):
    kind: Literal["snapshots"]
    """Pictures of the lattice."""
    r: Number
    """The synergy factor."""
    alpha: Number
    """The cost of punishing, per unit of fine."""
    delta: Number
    """The fine Δ, per unit of π."""
    noise: Positive = 0.5
    """The noise K."""
    size: values.Size
    """The side of the lattice."""
    start: values.StartName = "random"
    """The initial lattice."""
    rows: Annotated[list[Row], Field(min_length=1, max_length=8)]
    """One series of pictures each."""


class Study(Keys):
    name: Name
    """The outputs go to results/NAME."""
    seed: values.Seed = 1
    """The seed of every run derives from this one."""
    products: Annotated[
        list[Annotated[PhaseDiagram | SnapshotSeries, Field(discriminator="kind")]], Field(min_length=1)
    ]
    """What to make."""
    checkpoint_seconds: Annotated[Positive, Field(exclude=True)] = 30
    """The time between two checkpoints of a run. It changes no result, and reruns nothing."""

    @model_validator(mode="after")
    def _names_are_free(self) -> Self:
        """Letter case is ignored, as some file systems ignore it."""
        if self.name.casefold() in RESERVED:
            raise ValueError(f"name: results/{self.name} is reserved")
        taken: set[tuple[str, str]] = set()
        for number, product in enumerate(self.products):
            files = [("name", product.name)]
            if isinstance(product, PhaseDiagram):
                files += [("name", f"{product.name}_density"), ("table", product.table)]
            for key, name in files:
                if (key, name.casefold()) in taken:
                    raise ValueError(f"products[{number}].{key}: {name} is taken by an earlier product")
                taken.add((key, name.casefold()))
        return self


def checked_study(config: Any) -> Study:
    return values.checked(Study, config, hidden=("phase_diagram", "snapshots"))
