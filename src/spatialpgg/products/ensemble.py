"""What the products share that measure something over many seeds, and write a table and a chart of it."""

import hashlib
import itertools
import json
import math
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from spatialpgg.games import keys
from spatialpgg.games.checks import check_fit, check_varied_are_used, implied_size
from spatialpgg.games.registry import game_of
from spatialpgg.inputs import values
from spatialpgg.inputs.parsing import is_meant
from spatialpgg.inputs.values import Seeds, Several
from spatialpgg.model.game import Game
from spatialpgg.products.axes import WithAxes
from spatialpgg.products.base import Product, Settings, first_seed_at, point_name
from spatialpgg.runs.jobs import ReplicatesJob

MOST_CONDITIONS = 10_000


class Setting(keys.OfGame):
    """Every combination of the lists here is run. Without a `reading`, the study's is used."""

    size: list[int] | None = None
    """The side of the lattice."""
    start: list[str] | None = None
    """The [initial lattice](../docs/model.md#starts); `random` if left out."""
    rounds: values.Round | None = None
    """The length of each run."""
    seeds: Seeds | None = None
    """Independent runs of each combination; 20 if left out."""
    snapshots: values.Snapshots | None = None
    """The rounds at which the lattice is kept."""
    engine: str | None = None
    """The engine; `lanes` if left out."""

    @classmethod
    def game_keys(cls, game: Game) -> keys.Fields:
        return keys.keys_for(game, [*game.axes, *game.choices], "several") | {
            "size": (Annotated[Several[keys.size(game)], values.WHOLE_GRID] | None, None),  # type: ignore[misc]
            "start": (Several[keys.start_name(game)] | None, None),  # type: ignore[misc]
            "engine": (keys.one_of(*game.engines) | None, None),
        }


class Ensemble(WithAxes, Setting, Product):
    cases: list[Setting] | None = None
    """Settings that are run one after another. Each takes the keys that it leaves out from the product."""

    TABLES: ClassVar[tuple[str, ...]] = ("{}",)
    PLAYS: ClassVar = True
    SWEEPS: ClassVar[bool] = True  # the lists of the game's parameters share a batch

    @classmethod
    def game_keys(cls, game: Game) -> keys.Fields:
        cases = Annotated[list[Setting.for_game(game)], Field(min_length=1, max_length=1000), values.ONE_OR_MORE]  # type: ignore[misc, valid-type]
        return keys.identity(game) | super().game_keys(game) | {"cases": (cases | None, None)}

    def check_request(self) -> None:
        taken: dict[str, set[float]] = {axis: set() for axis in self.GAME.axes}
        for condition in self.conditions():
            for axis, some in self._values(condition).items():
                taken[axis].update(some)
        check_varied_are_used(self.GAME, taken)

    def simulations(self, seed: int) -> Mapping[str, ReplicatesJob]:
        jobs, game = {}, self.GAME
        for condition in self.conditions():
            swept = {axis: tuple(condition[axis]) for axis in game.axes if isinstance(condition.get(axis), list)}
            fixed = {axis: condition[axis] for axis in game.axes if axis in condition and axis not in swept}
            digest = hashlib.sha256(json.dumps(condition, sort_keys=True).encode()).hexdigest()[:8]
            words = condition[game.variant.name], point_name(game, fixed), f"L{condition['size']}", digest
            jobs["_".join(filter(None, words))] = ReplicatesJob(
                game=game_of(game.identity | condition),
                choices={name: condition[name] for name in game.choices},
                fixed=fixed,
                engine=condition["engine"],
                first_seed=first_seed_at(seed, fixed),
                seeds=condition["seeds"],
                size=condition["size"],
                rounds=condition["rounds"],
                start=condition["start"],
                snapshots=tuple(condition["snapshots"]),
                swept=swept,
            )
        return jobs

    def conditions(self) -> list[Settings]:
        """The keys of a Setting with one value each, but for the lists that share a batch."""
        found = (condition for _, setting in self._settings() for condition in self._conditions_of(setting))
        return list({repr(sorted(condition.items())): condition for condition in found}.values())

    def rows_at(self, picked: Mapping[str, Any]) -> int:
        """How many rows of its table have these values, if it has one for each combination and observable."""
        rows = set[tuple]()
        for condition in self.conditions():
            lists = {key: np.ravel(condition[key]).tolist() for key in self.GAME.conditions if key in condition}
            lists["observable"] = getattr(self, "observable", [""])
            lists |= {
                key: [each for each in lists.get(key, ()) if is_meant(typed, each)] for key, typed in picked.items()
            }
            rows.update(itertools.product(*lists.values()))
        return len(rows)

    def _conditions_of(self, setting: Settings) -> Iterator[Settings]:
        swept = [axis for axis in self.GAME.axes if self.SWEEPS]
        lists = [key for key in self._lists() if key in setting and key not in swept]
        for chosen in itertools.product(*(setting[key] for key in lists)):
            condition = setting | dict(zip(lists, chosen, strict=True))
            condition |= {key: sorted(setting[key]) if len(setting[key]) > 1 else setting[key][0] for key in swept}
            if "size" not in condition:
                condition["size"] = implied_size(condition.get("lattice", ""), condition["start"])
            yield game_of(self.GAME.identity | condition).in_effect(condition)

    def _lists(self) -> list[str]:
        """The last varies fastest."""
        axes = self.GAME.axes
        return [key for key in self.GAME.conditions if key not in (*axes, "rounds")] + list(axes)

    def _settings(self) -> list[tuple[str, Settings]]:
        """Each case in full, after its place in the config."""
        own = set(Setting.for_game(self.GAME).model_fields)
        shared = self._defaults() | self.model_dump(include=own, exclude_none=True)
        cases = enumerate(self.cases or ())
        return [(f"cases[{n}].", shared | case.model_dump(exclude_none=True)) for n, case in cases] or [("", shared)]

    def _defaults(self) -> Settings:
        game = self.GAME
        defaults: Settings = {"start": ["random"], "engine": game.default_engine, "seeds": 20, "snapshots": []}
        defaults |= {name: [each.default] for name, each in game.parameters.items() if each.default is not None}
        return defaults | {name: [choice] for name, choice in game.choices.items()}

    def _check(self, setting: Settings) -> None:
        places = itertools.product(setting.get("lattice", [""]), setting["start"])
        for key in (*self.GAME.axes, "size", "rounds"):
            if key not in setting and not (key == "size" and all(itertools.starmap(implied_size, places))):
                raise ValueError(f"{key}: is missing")

    def _values(self, condition: Settings) -> dict[str, list[float]]:
        """Those that each parameter takes."""
        return {axis: np.ravel(condition[axis]).tolist() for axis in self.GAME.axes}

    @model_validator(mode="after")
    def _cases_are_whole(self) -> Self:
        count = 0
        for place, setting in self._settings():
            count += math.prod(len(setting[key]) for key in self._lists() if key in setting)
            try:
                self._check(setting)
                values.check_snapshots(setting["snapshots"], setting["rounds"])
                for condition in self._conditions_of(setting) if count <= MOST_CONDITIONS else ():
                    self.GAME.engines[setting["engine"]].check_choices(condition)
                    game = game_of(self.GAME.identity | condition)
                    check_fit(game, condition, self._values(condition), condition["size"], condition["start"])
            except ValueError as error:
                raise ValueError(f"{place}{error}") from None
        if count > MOST_CONDITIONS:
            raise ValueError(f"the lists make {count:,} combinations, and a product takes at most {MOST_CONDITIONS:,}")
        return self
