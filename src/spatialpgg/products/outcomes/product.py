"""The keys of the kind `outcomes`: how often each set of strategies survives."""

from typing import Annotated, ClassVar, Literal

from spatialpgg.games.key_types import among
from spatialpgg.products.ensemble import Ensemble


class Outcomes(Ensemble):
    kind: Literal["outcomes"]
    """How often each set of strategies survives the last round, with a 95% interval."""
    against: Annotated[str, among(lambda game: [*game.axes, "size"])] | None = None
    """The horizontal axis; without one, each combination gets a row."""

    # Of its table and its chart. No parameter of the game may have one of these names.
    COLUMNS: ClassVar = ("survivors", "count", "seeds", "share", "low", "high", "place")
