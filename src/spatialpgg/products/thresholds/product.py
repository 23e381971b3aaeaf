"""The keys of the kind `thresholds`: the position of one line, against lattice size and run length."""

from collections.abc import Mapping, Sequence
from typing import Annotated, ClassVar, Literal

import numpy as np
from pydantic import Field

from spatialpgg.games.key_types import among
from spatialpgg.inputs.validation import Typed
from spatialpgg.inputs.values import WHOLE, WORD, Positive
from spatialpgg.lines.jobs import LINES_OF_SIDES, ThresholdJob
from spatialpgg.model.game import Game, Values
from spatialpgg.model.lattices import sites_in_graph
from spatialpgg.model.start_names import parts_of
from spatialpgg.products.base import Product, Settings, Source
from spatialpgg.products.conditions import Condition
from spatialpgg.products.ensemble import Ensemble
from spatialpgg.products.figure_keys import LAYOUT_KEYS, LOOK_KEYS, NAMING_KEYS
from spatialpgg.products.reserved_names import scan_columns
from spatialpgg.products.scan import FEWEST_SEEDS, Scan, with_scan_on

FRONT_SHAPES = ("slab", "diagonal", "droplet")
# The share of the sites in a droplet: it is the minority, with room to shrink before its front is no longer followed.
SMALLEST_DROPLET = 0.2
LARGEST_DROPLET = 0.45


class Thresholds(Ensemble):
    kind: Literal["thresholds"]
    """The position of one line for each combination. Also writes NAME_points, the data around each."""
    scan: Scan = Field(default_factory=dict, validate_default=True)
    """The first, rough search for the line. Give the scanned parameter no value among the other keys."""
    line: Annotated[str, among(lambda game: [*LINES_OF_SIDES, *game.players])]
    """`survival`, where the phase D ends; `dominance`, where the defectors die out; or the name of a strategy, where
    that dies out or appears. Of several such lines in the scan's range, it is the lowest."""
    method: Annotated[Literal["scan", "front", "onset", "decay"], WORD] = "scan"
    """[How the line is placed](../docs/methods.md#closer-thresholds): by the scan alone, or by further runs. The keys
    `engine`, `start`, `size`, `rounds` and `seeds` are for those runs. The last three default to the scan's last stage.
    The start defaults to `slab` for `front`, and else to `random`."""
    reach: Positive | None = None
    """How far from the line the further runs go. By default that is 10% of its position for `onset` and else 2%, but
    at least four of the scan's errors, and at most halfway to the next line."""
    points: Annotated[int, Field(ge=4, le=256), WHOLE] = 8
    """The number of values at which they are made."""

    TABLES: ClassVar = ("{}", "{}_points")
    SWEEPS: ClassVar = False
    FIGURE_KEYS: ClassVar = (*LAYOUT_KEYS, *NAMING_KEYS, *LOOK_KEYS, "points")
    COLUMNS: ClassVar = (
        *("below", "above", "method", "position", "amplitude", "extrapolated", "extrapolated_error"),
        *("error", "seed_error", "window_shift", "time_shift", "size_shift"),
        *("exponent", "exponent_error", "exponent_seed_error", "exponent_window_shift", "exponent_time_shift"),
        *("value", "observable", "mean"),  # of NAME_points
    )

    @classmethod
    def columns(cls, game: Game) -> list[str]:
        return [*super().columns(game), *scan_columns(game)]

    @classmethod
    def fill_in(cls, typed: Typed, game: Game) -> Typed:
        lattices = np.ravel(typed.get("lattice", "")).tolist()
        if not lattices:
            return typed
        sizes = {sites_in_graph(str(lattice)) for lattice in lattices}  # 0 for a lattice
        if len(sizes) > 1:
            raise ValueError("lattice: a graph has its own size, so give those of each size a product of their own")
        return with_scan_on(lattices[0], typed, game)

    @property
    def is_comparable(self) -> bool:
        return True

    @property
    def listed_axes(self) -> Sequence[str]:
        return [axis for axis in self.game.axes if axis != self.scan.axis]

    @property
    def drawn_along(self) -> Sequence[str]:
        return ["size", "rounds"]

    def values_played(self, condition: Condition) -> Values:
        return {**condition.values, self.scan.axis: self.scan.range}

    def defaults(self) -> Settings:
        last = self.scan.stages[-1]
        is_on_graph = any(sites_in_graph(lattice) for lattice in self.game_values.get("lattice", ()))
        is_mixed_at_first = is_on_graph or self.method in ("onset", "decay")
        return super().defaults() | {
            "size": [last.size],
            "rounds": last.rounds,
            "seeds": last.seeds,
            "start": ["random" if is_mixed_at_first else "slab"],
        }

    def check_setting(self, setting: Settings) -> None:
        axis = self.scan.axis
        defaults = self.defaults()
        if setting.get(axis) != defaults.get(axis):
            raise ValueError(f"{axis}: is scanned over scan.range; leave it out here")
        super().check_setting(setting)
        if setting["seeds"] < FEWEST_SEEDS:
            raise ValueError(f"seeds: an error needs at least {FEWEST_SEEDS}")
        if self.method == "front":
            for start in setting["start"]:
                _check_start_of_front(start)
        if self.method == "scan":
            for key in ("size", "rounds", "seeds", "start", "engine"):
                if setting[key] != defaults[key]:
                    raise ValueError(f"{key}: only the methods front, onset and decay use it; the scan has its stages")

    def check_condition(self, condition: Condition) -> None:
        if self.line not in (*LINES_OF_SIDES, *condition.game.strategies):
            raise ValueError(f"line: {self.line} is no strategy of {condition.game.title}")
        self.scan.check_fit(condition.game, condition.choices, condition.values)
        super().check_condition(condition)

    def check_request(self) -> None:
        super().check_request()
        is_on_graph = any(sites_in_graph(condition.lattice) for condition in self.conditions())
        if self.method == "decay" and is_on_graph:
            raise ValueError(
                "method: decay takes its exponent from the dimension of the lattice, and a graph has none; "
                "use onset, which fits the exponent, or scan"
            )

    def simulations(self, seed: int) -> dict[str, ThresholdJob]:
        scan = self.scan.plan()
        jobs = {}
        for part, replicates in super().simulations(seed).items():
            jobs[part] = ThresholdJob(
                **vars(replicates), scan=scan, line=self.line, method=self.method, reach=self.reach, points=self.points
            )
        return jobs

    def table_job(self, products: Mapping[str, Product]) -> tuple[Settings, list[Source]]:
        settings, manifests = super().table_job(products)
        return settings, [*manifests, Source(self.name, "verdicts")]


def _check_start_of_front(start: str) -> None:
    shape, shares = parts_of(start)
    if shape not in FRONT_SHAPES:
        raise ValueError("start: a front needs slab or diagonal, or a droplet")
    if not all(SMALLEST_DROPLET <= share <= LARGEST_DROPLET for share in shares.values()):
        raise ValueError(
            f"start: for a front, a droplet should cover a share from {SMALLEST_DROPLET} to {LARGEST_DROPLET}"
        )
