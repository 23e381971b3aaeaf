"""The keys of the kind `costs`."""

from typing import Annotated, ClassVar, Literal

from spatialpgg.inputs.values import WORD
from spatialpgg.paper.of_punishers import OfPunishers


class Costs(OfPunishers):
    kind: Literal["costs"]
    """The cost of punishing as a share of the payoff, while there are defectors."""
    against: Annotated[Literal["time"], WORD] | None = None
    """With `time`, the sums go up to each of some rounds, and only runs in which the cooperators survive count."""

    NEEDS_SNAPSHOTS: ClassVar = False
