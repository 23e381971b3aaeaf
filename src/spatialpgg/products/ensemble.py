"""What the products share that measure something over many seeds, and write a table and a chart of it."""

import hashlib
import itertools
import json
import math
from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Self

from pydantic import Field, model_validator

from spatialpgg.engine.limits import check_engine
from spatialpgg.games import DEFAULT_GAME, game_of, keys
from spatialpgg.inputs import values
from spatialpgg.inputs.values import Seeds, Several
from spatialpgg.products.axes import WithAxes
from spatialpgg.products.base import Job, Product, Settings, at_point, point_name

AXES, VARIANT = DEFAULT_GAME.axes, DEFAULT_GAME.variant.name
LISTS = [key for key in DEFAULT_GAME.conditions if key not in (*AXES, "rounds")] + list(AXES)  # the last varies fastest
DEFAULTS: Settings = {"start": ["random"], "engine": "lanes", "seeds": 20, "snapshots": []}
DEFAULTS |= {name: [each.default] for name, each in DEFAULT_GAME.parameters.items() if each.default is not None}
DEFAULTS |= {name: [choice] for name, choice in DEFAULT_GAME.choices.items()}
MOST_CONDITIONS = 10_000

Measured = tuple[Any, Mapping[str, str]]  # a table, and the meanings of its columns beside the conditions
GameLists: Any = keys.keys_for([*AXES, *DEFAULT_GAME.choices], several=True)


class Setting(GameLists):
    """Every combination of the lists here is run. Without a `reading`, the study's is used."""

    size: Annotated[Several[values.Size], values.WHOLE_GRID] | None = None
    """The side of the lattice."""
    start: Several[keys.StartName] | None = None
    """The [initial lattice](../docs/model.md#starts); `random` if left out."""
    rounds: values.Round | None = None
    """The length of each run."""
    seeds: Seeds | None = None
    """Independent runs of each combination; 20 if left out."""
    snapshots: values.Snapshots | None = None
    """The rounds at which the lattice is kept."""
    engine: keys.EngineName | None = None
    """The engine; `lanes` if left out."""


class Ensemble(WithAxes, Setting, Product):
    cases: Annotated[list[Setting], Field(min_length=1, max_length=1000), values.ONE_OR_MORE] | None = None
    """Settings that are run one after another. Each takes the keys that it leaves out from the product."""

    TABLES: ClassVar[tuple[str, ...]] = ("{}",)
    SWEPT: ClassVar[tuple[str, ...]] = AXES  # lists of these share a batch
    MAIN_PANELS: ClassVar[slice] = slice(None)  # of its chart, which `x_axis` and `y_axis` set

    @classmethod
    def measure(cls, settings: Settings, batches: Any) -> Measured:
        raise NotImplementedError

    @classmethod
    def chart(cls, settings: Settings, *tables: Any) -> Any:
        raise NotImplementedError

    @classmethod
    def draw_panel(cls, ax: Any, settings: Settings, table: Any) -> None:
        """For `spatialpgg.plot.chart`."""
        raise NotImplementedError

    @classmethod
    def panel_keys(cls, settings: Settings, varying: list[str]) -> list[str]:
        """The columns of which one panel can show only one value."""
        return []

    @classmethod
    def make_table(cls, job: Job) -> None:
        table, meanings = cls.measure(job.settings, (batch for manifest in job.inputs for batch in job.runs(manifest)))
        conditions = game_of(job.settings).conditions
        job.write_table(job.settings["name"], table, {**conditions, **meanings})

    @classmethod
    def make_figure(cls, job: Job) -> None:
        from spatialpgg.plot.axes import set_axes
        from spatialpgg.plot.saving import save_figure

        def draw() -> Any:
            figure = cls.chart(job.settings, *tables)
            set_axes(figure.axes[cls.MAIN_PANELS], job.settings)
            return figure

        tables = job.tables()
        save_figure(job, job.settings["name"], draw)

    def simulations(self, seed: int) -> dict[str, Settings]:
        jobs = {}
        for condition in self.conditions():
            swept = {axis: condition[axis] for axis in AXES if isinstance(condition.get(axis), list)}
            fixed = {axis: condition[axis] for axis in AXES if axis in condition and axis not in swept}
            digest = hashlib.sha256(json.dumps(condition, sort_keys=True).encode()).hexdigest()[:8]
            part = "_".join(filter(None, [condition[VARIANT], point_name(fixed), f"L{condition['size']}", digest]))
            rest = {key: value for key, value in condition.items() if key not in AXES}
            jobs[part] = rest | {"swept": swept} | at_point(seed, fixed)
        return jobs

    def conditions(self) -> list[Settings]:
        """The keys of a Setting with one value each, but for the lists that share a batch."""
        found = {}
        for _, setting in self._settings():
            lists = [key for key in LISTS if key in setting and key not in self.SWEPT]
            for chosen in itertools.product(*(setting[key] for key in lists)):
                condition = setting | dict(zip(lists, chosen, strict=True))
                condition |= {key: sorted(setting[key]) for key in self.SWEPT}
                condition |= {key: setting[key][0] for key in self.SWEPT if len(setting[key]) == 1}
                condition = game_of(condition).in_effect(condition)
                found[repr(sorted(condition.items()))] = condition
        return list(found.values())

    def _settings(self) -> list[tuple[str, Settings]]:
        """Each case in full, after its place in the config."""
        shared = self._defaults() | self.model_dump(include=set(Setting.model_fields), exclude_none=True)
        cases = enumerate(self.cases or ())
        return [(f"cases[{n}].", shared | case.model_dump(exclude_none=True)) for n, case in cases] or [("", shared)]

    def _defaults(self) -> Settings:
        return DEFAULTS

    def _check(self, setting: Settings) -> None:
        for key in (*AXES, "size", "rounds"):
            if key not in setting:
                raise ValueError(f"{key}: is missing")

    @model_validator(mode="after")
    def _cases_are_whole(self) -> Self:
        count = 0
        for place, setting in self._settings():
            try:
                self._check(setting)
                values.check_snapshots(setting["snapshots"], setting["rounds"])
                for chosen in itertools.product(*(setting[key] for key in DEFAULT_GAME.choices)):
                    choices = dict(zip(DEFAULT_GAME.choices, chosen, strict=True))
                    check_engine(setting["engine"], game_of(choices).in_effect(choices))
            except ValueError as error:
                raise ValueError(f"{place}{error}") from None
            count += math.prod(len(setting[key]) for key in LISTS if key in setting)
        if count > MOST_CONDITIONS:
            raise ValueError(f"the lists make {count:,} combinations, and a product takes at most {MOST_CONDITIONS:,}")
        return self
