"""The keys of a scan, which phase diagrams and thresholds share."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Self

from pydantic import Field, ValidationError, model_validator

from spatialpgg.games import keys
from spatialpgg.games.checks import check_fit
from spatialpgg.inputs import values
from spatialpgg.inputs.values import Number, Positive, Seeds, Signed
from spatialpgg.model.game import Game
from spatialpgg.model.lattices import sites_in_graph

FEWEST_SEEDS = 4  # behind an error bar
NO_PHASES = "with it no strategy dies out, so there are no phases; use curves or a heatmap"
MOST_VALUES = 1000  # in the first stage of a scan

Rounds = Annotated[int, Field(ge=1, le=values.MOST_ROUNDS), values.WHOLE]


class Stage(keys.OfGame):
    size: int
    """The side of the lattice; on a graph, the number of its sites."""
    rounds: Rounds
    """The length of each run."""
    seeds: Seeds
    """Independent runs at each value; at least 4 in the last stage."""
    step: Annotated[Positive, Field(ge=1e-6)]
    """The finest spacing of the scanned values."""

    @classmethod
    def game_keys(cls, game: Game) -> keys.Fields:
        return {"size": (keys.size(game), ...)}


def quick_stages(game: Game, low: float, high: float) -> list[Stage]:
    steps = (max(1e-6, float(f"{(high - low) / parts:.2g}")) for parts in (29, 150, 500))  # 32 lanes take the first
    shapes = ((48, 6800, 1), (48, 3400, 2), (64, 6800, FEWEST_SEEDS))
    return [
        Stage.for_game(game)(size=size, rounds=rounds, seeds=seeds, step=step)
        for (size, rounds, seeds), step in zip(shapes, steps, strict=True)
    ]


class Scan(keys.OfGame):
    axis: str
    """The parameter along which lines are looked for."""
    range: list[float]
    """Its lowest and highest value. It must be given for any axis but r."""
    stages: list[Stage]
    """The first covers the whole range, and each later one the lines that the one before found. By default there are
    three, up to L = 64 and 6800 rounds, with a last step of 1/500 of the range."""
    error: Positive = 0.02
    """The error that you want for a line. Runs near a line that misses it are made longer, up to `most_rounds`."""
    most_rounds: values.Round = 0
    """The most rounds that the last stage may go on to, by doubling; 0 for no longer runs."""

    @classmethod
    def game_keys(cls, game: Game) -> keys.Fields:
        usual = getattr(game.parameters.get(game.plane[0]), "scan_range", None) or (0, 1)  # the second is refused
        may_be_negative = any(parameter.signed for parameter in game.parameters.values())
        ends = Annotated[list[Signed if may_be_negative else Number], Field(min_length=2, max_length=2)]  # type: ignore[misc, valid-type]
        stages = Annotated[list[Stage.for_game(game)], Field(min_length=1, max_length=10), values.ONE_OR_MORE]  # type: ignore[misc, valid-type]
        return {
            "axis": (keys.axis(game), game.plane[0]),
            "range": (ends, list(usual)),
            "stages": (stages, Field(default_factory=lambda given: quick_stages(game, *given["range"]))),
        }

    @model_validator(mode="after")
    def _fit_together(self) -> Self:
        if self.axis not in self.GAME.axes:
            raise ValueError("axis: the game has no parameter to scan")
        (low, high), parameter = self.range, self.GAME.parameters[self.axis]
        if not parameter.scan_range and "range" not in self.model_fields_set:
            raise ValueError(f"range: is missing; give the lowest and the highest {self.axis}")
        positive = parameter.positive
        if low >= high or (positive and low <= 0):
            raise ValueError(f"range: should rise{', and begin above 0' * positive} (got {self.range})")
        if (high - low) / self.stages[0].step > MOST_VALUES:
            raise ValueError(f"stages[0].step: cuts the range into more than {MOST_VALUES} values")
        if self.stages[-1].seeds < FEWEST_SEEDS:
            raise ValueError(f"stages[{len(self.stages) - 1}].seeds: the last stage needs at least {FEWEST_SEEDS}")
        if 0 < self.most_rounds < self.stages[-1].rounds:
            raise ValueError(f"most_rounds: is less than the last stage's rounds, {self.stages[-1].rounds}")
        return self

    def with_effort(self, **last: int) -> Self:
        """With this size, rounds or seeds in the last stage, and no more in the earlier ones."""
        *earlier, final = self.stages
        capped = ({key: min(value, getattr(stage, key)) for key, value in last.items()} for stage in earlier)
        stages = [stage.model_copy(update=new) for stage, new in zip(self.stages, [*capped, last], strict=True)]
        outgrown = self.most_rounds < last.get("rounds", final.rounds)
        return self.model_copy(update={"stages": stages, "most_rounds": 0 if outgrown else self.most_rounds})

    def check_fit(self, game: Game, choices: Mapping[str, Any], others: Mapping[str, Sequence[float]]) -> None:
        """`others` are the values of the parameters that it does not scan."""
        taken = {**others, self.axis: self.range}
        if any(taken.get("mutation", ())):
            raise ValueError(f"mutation: {NO_PHASES}")
        for size in {stage.size for stage in self.stages}:
            check_fit(game, choices, taken, size, game.scan_start)


def with_scan_on(game: Game, given: Any, lattice: Any) -> Any:
    """A product as typed. A graph has one size, so the default stages take that."""
    typed = given.get("scan", {}) if (sites := sites_in_graph(str(lattice))) else None
    if not isinstance(typed, Mapping) or "stages" in typed:
        return given
    try:
        scan = Scan.for_game(game).model_validate(typed).model_dump()
    except ValidationError:  # the product's own check reports it
        return given
    return given | {"scan": scan | {"stages": [stage | {"size": sites} for stage in scan["stages"]]}}
