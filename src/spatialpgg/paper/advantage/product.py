"""The keys of the kind `advantage`."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import product
from typing import ClassVar, Literal, NamedTuple

from spatialpgg.model.start_names import parts_of
from spatialpgg.paper.of_punishers import OfPunishers
from spatialpgg.products.base import Settings
from spatialpgg.products.conditions import Condition
from spatialpgg.products.scan import FEWEST_SEEDS

FOOTHOLDS = ("slab", "layers")  # the starts in which the cooperators hold a band of whole columns


def is_foothold(start: str) -> bool:
    shape, _ = parts_of(start)
    return shape in FOOTHOLDS


class Advantage(OfPunishers):
    kind: Literal["advantage"]
    """Where each model [sustains cooperation at the lower r](../docs/claims.md#adaptive-against-steady-punishment),
    at equal Δ and at equal cost. `r` lists the values tried. A start is `random`, or else a foothold, `slab` or
    `layers`, which needs two sizes. The steady model needs each Δ of the adaptive one, and should have more on both
    sides. Also writes NAME_thresholds."""

    TABLES: ClassVar = ("{}", "{}_thresholds")
    FIGURES: ClassVar = ("{}", "{}_thresholds")
    REPORTED: ClassVar = dict.fromkeys(["{}.png", "{}_thresholds.png"], "chart")
    CAPTIONS: ClassVar = {"{}_thresholds.png": "The thresholds behind that map, against the fine and the cost."}
    NEEDS_SNAPSHOTS: ClassVar = False

    def defaults(self) -> Settings:
        return super().defaults() | {"punishment": ["adaptive", "steady"]}

    def check_setting(self, setting: Settings) -> None:
        super().check_setting(setting)
        if len(setting["r"]) < 2:
            raise ValueError("r: should list the values between which the thresholds are sought")
        if setting["seeds"] < FEWEST_SEEDS:
            raise ValueError(f"seeds: an error needs at least {FEWEST_SEEDS}")
        for start in setting["start"]:
            shape, _ = parts_of(start)
            if shape not in ("random", *FOOTHOLDS):
                raise ValueError(f"start: should be random, or a foothold: {' or '.join(FOOTHOLDS)} (got {start})")

    def check(self) -> None:
        super().check()
        for key, axis in {"x_axis": self.x_axis, "y_axis": self.y_axis}.items():
            if axis and (axis.limits or axis.scale):
                raise ValueError(f"{key}: the map has a cell for each value, and so no limits and no scale")
        conditions = self.conditions()
        _check_alike(conditions)
        _check_paired(conditions)


class _Sweep(NamedTuple):
    """All that tells one model's sweeps over r apart."""

    start: str
    alpha: float
    delta: float
    size: int


def _check_alike(conditions: Sequence[Condition]) -> None:
    """Refuse runs that would differ in more than the model, the start, α, Δ and the lattice."""
    if len({tuple(condition.values["r"]) for condition in conditions}) > 1:
        raise ValueError("r: should be the same in all cases")
    if len({noise for condition in conditions for noise in condition.values["noise"]}) > 1:
        raise ValueError("noise: should be one value")
    adaptive = [condition for condition in conditions if condition.choices["punishment"] == "adaptive"]
    if len({condition.choices["reading"] for condition in adaptive}) > 1:
        raise ValueError("reading: should be one value")

    starts = {condition.start for condition in conditions}
    if len({(condition.start, condition.rounds) for condition in conditions}) > len(starts):
        raise ValueError("rounds: should be the same in all cases that have the same start")


def _check_paired(conditions: Sequence[Condition]) -> None:
    """Refuse an adaptive sweep without a steady one, and a foothold on only one lattice."""
    sweeps: dict[str, set[_Sweep]] = defaultdict(set)
    for condition in conditions:
        for alpha, delta in product(condition.values["alpha"], condition.values["delta"]):
            sweeps[condition.choices["punishment"]].add(_Sweep(condition.start, alpha, delta, condition.size))

    if not sweeps["adaptive"]:
        raise ValueError("punishment: both models are needed, and no case has adaptive")
    for lone in sorted(sweeps["adaptive"] - sweeps["steady"]):
        raise ValueError(
            f"punishment: both models are needed, and no case has steady with the start {lone.start}, "
            f"alpha {lone.alpha:g}, delta {lone.delta:g} and size {lone.size}"
        )

    for of_model in sweeps.values():
        sizes = defaultdict(set)
        for sweep in of_model:
            sizes[sweep.start, sweep.alpha, sweep.delta].add(sweep.size)
        if any(is_foothold(start) and len(played) < 2 for (start, _, _), played in sizes.items()):
            raise ValueError("size: a foothold needs two sizes, which show how far the lattice moves a threshold")
