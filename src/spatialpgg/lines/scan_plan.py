"""What a scan is asked to do. A study is planned with this, so it loads no pandas."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, Self

from spatialpgg.model.game import Game

# Extra runs follow a mixture only from this side on. A smaller one may have no minority at all, and so last for ever.
LEAST_SIZE_OF_MIXTURE = 20


class Stage(NamedTuple):
    size: int
    rounds: int
    seeds: int
    step: float


class ScanPlan(NamedTuple):
    axis: str
    ends: tuple[float, float]
    stages: Sequence[Stage]
    wanted_error: float
    most_rounds: int

    @classmethod
    def of(cls, keys: Mapping[str, Any]) -> Self:
        """Read a product's key `scan`."""
        stages = tuple(Stage(**stage) for stage in keys["stages"])
        return cls(keys["axis"], tuple(keys["range"]), stages, keys["error"], keys["most_rounds"])

    def follows_minorities(self, game: Game) -> bool:
        """Whether extra runs place a line at which a minority fades. A graph is no sample of a larger population."""
        return not game.is_on_graph and self.stages[-1].size >= LEAST_SIZE_OF_MIXTURE

    def as_json(self) -> dict[str, Any]:
        return {
            "axis": self.axis,
            "range": list(self.ends),
            "stages": [stage._asdict() for stage in self.stages],
            "error": self.wanted_error,
            "most_rounds": self.most_rounds,
        }
