"""Phase diagrams, and the scan that finds their lines."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from spatialpgg import values
from spatialpgg.defaults import NOISE
from spatialpgg.model.parameters import AXES
from spatialpgg.products.base import Product
from spatialpgg.values import Keys, Name, Number, Positive, Seeds, Several

FEWEST_SEEDS = 4  # behind an error bar
MOST_VALUES = 1000  # in the first stage of a scan


class Stage(Keys):
    size: values.Size
    """The side of the lattice."""
    rounds: Annotated[int, Field(ge=1, le=values.MOST_ROUNDS), values.WHOLE]
    """The length of each run."""
    seeds: Seeds
    """Independent runs at each value; at least 4 in the last stage."""
    step: Annotated[Positive, Field(ge=1e-6)]
    """The finest spacing of the scanned values."""


def quick_stages(low: float, high: float) -> list[Stage]:
    steps = (max(1e-6, float(f"{(high - low) / parts:.2g}")) for parts in (29, 150, 500))  # 32 lanes take the first
    shapes = ((48, 6800, 1), (48, 3400, 2), (64, 6800, FEWEST_SEEDS))
    return [
        Stage(size=size, rounds=rounds, seeds=seeds, step=step)
        for (size, rounds, seeds), step in zip(shapes, steps, strict=True)
    ]


class Scan(Keys):
    axis: values.Axis = "r"
    """The parameter along which lines are looked for."""
    range: Annotated[list[Number], Field(min_length=2, max_length=2)] = Field(default=[1.0, 6.0])
    """Its lowest and highest value. Only r has a default."""
    stages: Annotated[list[Stage], Field(min_length=1, max_length=10)] = Field(
        default_factory=lambda keys: quick_stages(*keys["range"])
    )
    """The first covers the whole range, and each later one the lines that the one before found. By default there are
    three, up to L = 64 and 6800 rounds, with a last step of 1/500 of the range."""
    error: Positive = 0.02
    """The last stage doubles the rounds at a line that still moves, if its error is above this or it has no order."""
    most_rounds: values.Round = 0
    """The limit of that doubling; 0 for no doubling."""

    @model_validator(mode="after")
    def _fit_together(self) -> Self:
        low, high = self.range
        if self.axis != "r" and "range" not in self.model_fields_set:
            raise ValueError(f"range: is missing; give the lowest and the highest {self.axis}")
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
        return getattr(self, axis) or ([NOISE] if axis == "noise" else None)


class PhaseDiagram(Product):
    kind: Literal["phase_diagram"]
    """Also writes NAME_density, a map of ρ_C, and a table of the lines."""
    table: Name = "boundaries"
    """The lines are written to TABLE.csv and TABLE.nc. A later diagram takes its own name if this one is taken."""
    punishment: values.Punishment = "adaptive"
    """The model."""
    scan: Scan = Field(default_factory=Scan)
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

    def figures(self) -> list[str]:
        return [self.name, f"{self.name}_density"]

    def tables(self) -> list[str]:
        return [self.table]

    def other_files(self) -> list[str]:
        return [f"data/{self.name}_density.csv"]
