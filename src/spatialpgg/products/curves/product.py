"""The keys of the kind `curves`: observables against time or a parameter."""

from typing import Annotated, Literal

from spatialpgg.games.key_types import among
from spatialpgg.inputs.values import WORD
from spatialpgg.products.observable_means import ObservableMeans


class Curves(ObservableMeans):
    kind: Literal["curves"]
    """The mean of an observable over seeds, with its standard error."""
    against: Annotated[str, among(lambda game: ["time", *game.axes, "size"])] = "time"
    """The horizontal axis. Against a parameter, a run gives its settled mean, or its last value if it still drifts."""
    scale: Annotated[Literal["linear", "log"], WORD] = "linear"
    """The scale of that axis."""

    @property
    def is_comparable(self) -> bool:
        return self.against != "time"
