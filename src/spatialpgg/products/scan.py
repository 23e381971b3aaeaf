"""The keys of a scan, which phase diagrams and thresholds share."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import Field, ValidationError

from spatialpgg.games.checks import check_fit
from spatialpgg.games.key_types import ParameterName, Size, checked_as, default_from
from spatialpgg.games.keys import OfGame
from spatialpgg.inputs.validation import Typed
from spatialpgg.inputs.values import ONE_OR_MORE, Number, Positive, Round, Rounds, Seeds, Signed
from spatialpgg.lines.scan_plan import ScanPlan
from spatialpgg.model.game import Game, Values
from spatialpgg.model.lattices import sites_in_graph

FEWEST_SEEDS = 4  # behind an error bar
FINEST_STEP = 1e-6
MOST_VALUES = 1000  # in the first stage of a scan
NO_PHASES = "with it no strategy dies out, so there are no phases; use curves or a heatmap"


class ScanStage(OfGame):
    size: Size
    """The side of the lattice; on a graph, the number of its sites."""
    rounds: Rounds
    """The length of each run."""
    seeds: Seeds
    """Independent runs at each value; at least 4 in the last stage."""
    step: Annotated[Positive, Field(ge=FINEST_STEP)]
    """The finest spacing of the scanned values."""


def _quick_stages(fields: Mapping[str, Any]) -> list[ScanStage]:
    """Return the default stages, from the fields of a Scan that come before them."""
    low, high = fields["range"]

    def step_for(parts: int) -> float:
        return max(FINEST_STEP, float(f"{(high - low) / parts:.2g}"))

    stages = [
        {"size": 48, "rounds": 6800, "seeds": 1, "step": step_for(29)},  # so that 32 lanes take it
        {"size": 48, "rounds": 3400, "seeds": 2, "step": step_for(150)},
        {"size": 64, "rounds": 6800, "seeds": FEWEST_SEEDS, "step": step_for(500)},
    ]
    return [ScanStage.model_validate(stage, context=fields["game"]) for stage in stages]


def _usual_range(game: Game) -> list[float]:
    """Return the range of the usual axis. Without one it is a stand-in, which `Scan.check` refuses."""
    parameter = game.parameters.get(game.plane[0])
    if parameter and parameter.scan_range:
        return list(parameter.scan_range)
    return [0, 1]


def _type_of_end(game: Game) -> Any:
    may_be_negative = any(parameter.signed for parameter in game.parameters.values())
    return Signed if may_be_negative else Number


Range = Annotated[list[Annotated[float, checked_as(_type_of_end)]], Field(min_length=2, max_length=2)]
Stages = Annotated[list[ScanStage], Field(min_length=1, max_length=10), ONE_OR_MORE]


class Scan(OfGame):
    axis: ParameterName = default_from(lambda game: game.plane[0])
    """The parameter along which lines are looked for."""
    range: Range = default_from(_usual_range)
    """Its lowest and highest value. It must be given for any axis but r."""
    stages: Stages = Field(default_factory=_quick_stages)
    """The first covers the whole range, and each later one the lines that the one before found. By default there are
    three, up to L = 64 and 6800 rounds, with a last step of 1/500 of the range."""
    error: Positive = 0.02
    """The error that you want for a line. Runs near a line that misses it are made longer, up to `most_rounds`."""
    most_rounds: Round = 0
    """The most rounds that the last stage may go on to, by doubling; 0 for no longer runs."""

    def check(self) -> None:
        if self.axis not in self.game.axes:
            raise ValueError("axis: the game has no parameter to scan")
        self._check_range()
        low, high = self.range
        last = self.stages[-1]
        if (high - low) / self.stages[0].step > MOST_VALUES:
            raise ValueError(f"stages[0].step: cuts the range into more than {MOST_VALUES} values")
        if last.seeds < FEWEST_SEEDS:
            raise ValueError(f"stages[{len(self.stages) - 1}].seeds: the last stage needs at least {FEWEST_SEEDS}")
        if 0 < self.most_rounds < last.rounds:
            raise ValueError(f"most_rounds: is less than the last stage's rounds, {last.rounds}")

    def _check_range(self) -> None:
        parameter = self.game.parameters[self.axis]
        if not parameter.scan_range and "range" not in self.model_fields_set:
            raise ValueError(f"range: is missing; give the lowest and the highest {self.axis}")
        low, high = self.range
        if low >= high:
            raise ValueError(f"range: should rise (got {self.range})")

    def check_fit(self, game: Game, choices: Mapping[str, str], others: Values) -> None:
        """Check that each stage can be played. `others` are the values of the parameters that it does not scan."""
        values = {**others, self.axis: self.range}
        if any(values.get("mutation", ())):
            raise ValueError(f"mutation: {NO_PHASES}")
        for size in {stage.size for stage in self.stages}:
            check_fit(game, choices, values, size, game.scan_start)

    def with_effort(self, effort: Mapping[str, int]) -> Self:
        """Return it with this size, rounds or seeds in the last stage, and no more in the earlier ones."""
        *earlier, last = self.stages
        stages = []
        for stage in earlier:
            capped = {key: min(most, getattr(stage, key)) for key, most in effort.items()}
            stages.append(stage.model_copy(update=capped))
        stages.append(last.model_copy(update=effort))
        most_rounds = self.most_rounds if self.most_rounds >= stages[-1].rounds else 0
        return self.model_copy(update={"stages": stages, "most_rounds": most_rounds})

    def plan(self) -> ScanPlan:
        return ScanPlan.of(self.model_dump())


def with_scan_on(lattice: Any, typed: Typed, game: Game) -> Typed:
    """Return a product as typed, with the size of its graph in the default stages. A graph has only that one size."""
    sites = sites_in_graph(str(lattice))
    typed_scan = typed.get("scan", {})
    if not sites or not isinstance(typed_scan, Mapping) or "stages" in typed_scan:
        return typed
    try:
        scan = Scan.model_validate(typed_scan, context=game).model_dump()
    except ValidationError:  # the product's own check reports it
        return typed
    for stage in scan["stages"]:
        stage["size"] = sites
    return typed | {"scan": scan}
