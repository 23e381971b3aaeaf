"""Products that measure something over many seeds, and write a table and a chart of it."""

import itertools
import math
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from spatialpgg import values
from spatialpgg.defaults import NOISE
from spatialpgg.model.parameters import AXES, DEFAULT_READING
from spatialpgg.products.base import Named
from spatialpgg.products.diagram import FEWEST_SEEDS, Scan
from spatialpgg.settings import check_engine, check_snapshots
from spatialpgg.values import WORD, Keys, Number, Positive, Seeds, Several

Condition = dict[str, Any]  # the keys of Setting with one value each, but for the axes that a batch sweeps

DEFAULTS: Condition = {
    "noise": [NOISE],
    "punishment": ["adaptive"],
    "start": ["random"],
    "reading": [DEFAULT_READING],
    "engine": "lanes",
    "seeds": 20,
    "snapshots": [],
}
VARIED = ("punishment", "start", "reading", "size")  # beside the axes
MOST_CONDITIONS = 10_000

Observable = Literal[
    "rho_c",
    "rho_d",
    "rho_punishers",
    "rho_plain",
    "mean_activity",
    "punishment_cost",
    "rho_bonds",
    "roughness",
    "columns_c",
    "columns_d",
]
Parameter = Literal["r", "alpha", "delta", "noise", "size"]


class Setting(Keys):
    r: Several[Number] | None = None
    """The synergy factor. Every combination of the lists here is run."""
    alpha: Several[Number] | None = None
    """The cost of punishing, per unit of fine."""
    delta: Several[Number] | None = None
    """The fine Δ, per unit of π."""
    noise: Several[Positive] | None = None
    """The noise K; 0.5 if left out."""
    size: Several[values.Size] | None = None
    """The side of the lattice."""
    punishment: Several[values.Punishment] | None = None
    """The model; `adaptive` if left out."""
    start: Several[values.StartName] | None = None
    """The initial lattice; `random` if left out."""
    reading: Several[values.Reading] | None = None
    """Who raises π, and when it decays; the study's if left out."""
    rounds: values.Round | None = None
    """The length of each run."""
    seeds: Seeds | None = None
    """Independent runs of each combination; 20 if left out."""
    snapshots: values.Snapshots | None = None
    """The rounds at which the lattice is kept."""
    engine: values.EngineName | None = None
    """The engine; `lanes` if left out."""


class Ensemble(Setting, Named):
    cases: Annotated[list[Setting], Field(min_length=1, max_length=1000)] | None = None
    """Settings that are run one after another. Each takes the keys that it leaves out from the product."""

    swept: ClassVar[tuple[str, ...]] = AXES  # lists of these share a batch

    def tables(self) -> list[str]:
        return [self.name]

    def conditions(self) -> list[Condition]:
        found = {}
        for _, setting in self._settings():
            lists = [key for key in (*VARIED, *AXES) if key in setting and key not in self.swept]
            for chosen in itertools.product(*(setting[key] for key in lists)):
                condition = setting | dict(zip(lists, chosen, strict=True))
                condition |= {key: sorted(setting[key]) for key in self.swept}
                condition |= {key: setting[key][0] for key in self.swept if len(setting[key]) == 1}
                if condition["punishment"] == "steady":  # which has no readings
                    condition["reading"] = DEFAULT_READING
                found[repr(sorted(condition.items()))] = condition
        return list(found.values())

    def _settings(self) -> list[tuple[str, Condition]]:
        """Each case in full, after its place in the config."""
        shared = self._defaults() | self.model_dump(include=set(Setting.model_fields), exclude_none=True)
        cases = enumerate(self.cases or ())
        return [(f"cases[{n}].", shared | case.model_dump(exclude_none=True)) for n, case in cases] or [("", shared)]

    def _defaults(self) -> Condition:
        return DEFAULTS

    def _check(self, setting: Condition) -> None:
        for key in (*AXES, "size", "rounds"):
            if key not in setting:
                raise ValueError(f"{key}: is missing")

    @model_validator(mode="after")
    def _cases_are_whole(self) -> Self:
        count = 0
        for place, setting in self._settings():
            try:
                self._check(setting)
                check_snapshots(setting["snapshots"], setting["rounds"])
                for reading in setting["reading"] if "adaptive" in setting["punishment"] else ():
                    check_engine(setting["engine"], reading)
            except ValueError as error:
                raise ValueError(f"{place}{error}") from None
            count += math.prod(len(setting[key]) for key in (*VARIED, *AXES) if key in setting)
        if count > MOST_CONDITIONS:
            raise ValueError(f"the lists make {count:,} combinations, and a product takes at most {MOST_CONDITIONS:,}")
        return self


class Curves(Ensemble):
    kind: Literal["curves"]
    """The mean of an observable over seeds, with its standard error."""
    observable: Several[Annotated[Observable, WORD]] = Field(default=["rho_c"])
    """One panel each."""
    against: Annotated[Literal["time", Parameter], WORD] = "time"
    """The horizontal axis. Against a parameter, a run gives its settled mean, or its last value if it still drifts."""
    scale: Annotated[Literal["linear", "log"], WORD] = "linear"
    """Of that axis."""


class Outcomes(Ensemble):
    kind: Literal["outcomes"]
    """How often each set of strategies survives the last round, with a 95% interval."""
    against: Annotated[Parameter, WORD] | None = None
    """The horizontal axis; without one, each combination gets a row."""


class Costs(Ensemble):
    kind: Literal["costs"]
    """The cost of punishing as a share of the payoff, while there are defectors."""


class OnSnapshots(Ensemble):
    def _check(self, setting: Condition) -> None:
        super()._check(setting)
        if not setting["snapshots"]:
            raise ValueError("snapshots: is missing; they are what is measured")


class Profile(OnSnapshots):
    kind: Literal["profile"]
    """π against the distance to the nearest defector, in the snapshots that hold one."""


class Conversions(OnSnapshots):
    kind: Literal["conversions"]
    """The net rates at which P invades D, D invades C and C invades P, in the snapshots that hold all three."""

    def _defaults(self) -> Condition:
        return DEFAULTS | {"punishment": ["steady"]}

    def _check(self, setting: Condition) -> None:
        super()._check(setting)
        if "adaptive" in setting["punishment"]:
            raise ValueError("punishment: should be steady, the model with three strategies")


class Thresholds(Ensemble):
    kind: Literal["thresholds"]
    """The position of one line for each combination. Also writes NAME_points, the data around each."""
    scan: Scan = Field(default_factory=Scan)
    """Finds the line from a slab start, with the lanes engine. Its axis is left out of the other keys."""
    line: Annotated[Literal["survival", "dominance"], WORD]
    """Where the phase D ends, or where the defectors die out."""
    method: Annotated[Literal["scan", "front", "onset", "decay"], WORD] = "scan"
    """Take the scan's position. Or then find where a front between two pure phases stands still; where the minority of
    a mixed phase vanishes; or where it decays as in directed percolation. Only these three take `size`, `rounds`,
    `seeds`, `start` and `engine`. A line that the method does not suit keeps the scan's position."""
    reach: Positive = 0.05
    """How far from the line those three measure."""
    points: Annotated[int, Field(ge=4, le=256), values.WHOLE] = 8
    """At how many values they do."""

    swept: ClassVar[tuple[str, ...]] = ()

    def tables(self) -> list[str]:
        return [self.name, f"{self.name}_points"]

    def _defaults(self) -> Condition:
        last = self.scan.stages[-1]
        start = "random" if self.method in ("onset", "decay") else "slab"
        return DEFAULTS | {"size": [last.size], "rounds": last.rounds, "seeds": last.seeds, "start": [start]}

    def _check(self, setting: Condition) -> None:
        axis, defaults = self.scan.axis, self._defaults()
        if setting.pop(axis, None) not in (None, defaults.get(axis)):
            raise ValueError(f"{axis}: is scanned over scan.range; leave it out here")
        super()._check(setting | {axis: []})
        if setting["seeds"] < FEWEST_SEEDS:
            raise ValueError(f"seeds: an error needs at least {FEWEST_SEEDS}")
        if self.method == "front" and set(setting["start"]) - {"slab", "diagonal"}:
            raise ValueError("start: a front needs slab or diagonal")
        for key in ("size", "rounds", "seeds", "start", "engine") if self.method == "scan" else ():
            if setting[key] != defaults[key]:
                raise ValueError(f"{key}: only the methods front, onset and decay use it; the scan has its stages")

    def conditions(self) -> list[Condition]:
        return [{key: value for key, value in each.items() if key != self.scan.axis} for each in super().conditions()]
