"""From the lists in a case of an ensemble to its conditions, each of which is one simulation job."""

import hashlib
import itertools
import json
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from spatialpgg.games.checks import implied_size
from spatialpgg.games.registry import game_of
from spatialpgg.model.game import Game
from spatialpgg.products.points import first_seed_at, point_name
from spatialpgg.runs.jobs import ReplicatesJob


@dataclass(frozen=True, kw_only=True)
class Condition:
    """One combination. A parameter still has several values if those share a batch."""

    game: Game  # under these choices
    choices: Mapping[str, str]
    values: Mapping[str, Sequence[float]]  # of each parameter, in rising order
    start: str
    size: int
    rounds: int
    seeds: int
    snapshots: Sequence[int]
    engine: str

    @property
    def fixed(self) -> dict[str, float]:
        return {axis: values[0] for axis, values in self.values.items() if len(values) == 1}

    @property
    def swept(self) -> dict[str, tuple[float, ...]]:
        return {axis: tuple(values) for axis, values in self.values.items() if len(values) > 1}

    @property
    def lattice(self) -> str:
        return self.game.lattice_in(self.choices)

    def as_text(self) -> str:
        """Return it as JSON. The name of its folder holds a digest of this, so the spelling must stay."""
        keys: dict[str, Any] = {
            **self.choices,
            **self.fixed,
            **self.swept,
            "start": self.start,
            "size": self.size,
            "rounds": self.rounds,
            "seeds": self.seeds,
            "snapshots": self.snapshots,
            "engine": self.engine,
        }
        return json.dumps(keys, sort_keys=True)

    def folder_name(self) -> str:
        variant = self.choices[self.game.variant.name]
        digest = hashlib.sha256(self.as_text().encode()).hexdigest()[:8]
        words = [variant, point_name(self.game, self.fixed), f"L{self.size}", digest]
        return "_".join(word for word in words if word)

    def job(self, seed: int) -> ReplicatesJob:
        """Return the job that plays it. `seed` is the study's."""
        return ReplicatesJob(
            game=self.game,
            choices=self.choices,
            fixed=self.fixed,
            engine=self.engine,
            first_seed=first_seed_at(seed, self.fixed),
            seeds=self.seeds,
            size=self.size,
            rounds=self.rounds,
            start=self.start,
            snapshots=tuple(self.snapshots),
            swept=self.swept,
        )


@dataclass(frozen=True, kw_only=True)
class Case:
    """One of an ensemble's cases, with the keys that it takes from the product, and the defaults of the rest."""

    game: Game
    choices: Mapping[str, Sequence[str]]  # the variant, and then the options
    values: Mapping[str, Sequence[float]]  # of each parameter but one that the product scans
    starts: Sequence[str]
    sizes: Sequence[int]  # none if each graph or start brings its own
    rounds: int
    seeds: int
    snapshots: list[int]
    engine: str

    def count_combinations(self) -> int:
        lists = [*self.choices.values(), *self.values.values(), self.starts]
        return math.prod(len(each) for each in lists) * max(1, len(self.sizes))

    def conditions(self, sweeps: bool) -> Iterator[Condition]:
        """Yield each combination, with the parameters varying fastest. If it `sweeps`, their lists stay whole."""
        for choices, start in self._choices_and_starts():
            game = game_of(self.game.identity | choices)
            sizes = self.sizes or [_own_size(game.lattice_in(choices), start)]
            for size, values in itertools.product(sizes, self._batches(sweeps)):
                yield Condition(
                    game=game,
                    choices=game.in_effect(choices),
                    values=values,
                    start=start,
                    size=size,
                    rounds=self.rounds,
                    seeds=self.seeds,
                    snapshots=self.snapshots,
                    engine=self.engine,
                )

    def _choices_and_starts(self) -> Iterator[tuple[dict[str, str], str]]:
        """The variant varies slowest, then the start, and then the options, as the columns of a table are ordered."""
        variants, *options = self.choices.values()
        for variant, start, *chosen_options in itertools.product(variants, self.starts, *options):
            yield dict(zip(self.choices, [variant, *chosen_options], strict=True)), start

    def _batches(self, sweeps: bool) -> Iterator[dict[str, list[float]]]:
        if sweeps:
            yield {axis: sorted(values) for axis, values in self.values.items()}
            return
        for point in itertools.product(*self.values.values()):
            yield {axis: [value] for axis, value in zip(self.values, point, strict=True)}


def _own_size(lattice: str, start: str) -> int:
    size = implied_size(lattice, start)
    assert size, "a case without a size is refused unless it brings one"
    return size
