"""The keys of a scan, which phase diagrams and thresholds share."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from spatialpgg.games import DEFAULT_GAME, keys
from spatialpgg.inputs import values
from spatialpgg.inputs.values import Keys, Number, Positive, Seeds

AXIS = DEFAULT_GAME.plane[0]
RANGE = list(DEFAULT_GAME.parameters[AXIS].scan_range or ())
FEWEST_SEEDS = 4  # behind an error bar
MOST_VALUES = 1000  # in the first stage of a scan

Rounds = Annotated[int, Field(ge=1, le=values.MOST_ROUNDS), values.WHOLE]


class Stage(Keys):
    size: values.Size
    """The side of the lattice."""
    rounds: Rounds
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
    axis: keys.Axis = AXIS
    """The parameter along which lines are looked for."""
    range: Annotated[list[Number], Field(min_length=2, max_length=2)] = Field(default=RANGE)
    """Its lowest and highest value. It must be given for any axis but the default."""
    stages: Annotated[list[Stage], Field(min_length=1, max_length=10), values.ONE_OR_MORE] = Field(
        default_factory=lambda given: quick_stages(*given["range"])
    )
    """The first covers the whole range, and each later one the lines that the one before found. By default there are
    three, up to L = 64 and 6800 rounds, with a last step of 1/500 of the range."""
    error: Positive = 0.02
    """The error that you want for a line. Runs near a line that misses it are made longer, up to `most_rounds`."""
    most_rounds: values.Round = 0
    """The most rounds that the last stage may go on to, by doubling; 0 for no longer runs."""

    @model_validator(mode="after")
    def _fit_together(self) -> Self:
        (low, high), positive = self.range, DEFAULT_GAME.parameters[self.axis].positive
        if self.axis != AXIS and "range" not in self.model_fields_set:
            raise ValueError(f"range: is missing; give the lowest and the highest {self.axis}")
        if low >= high or (positive and low == 0):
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
