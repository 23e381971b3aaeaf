"""The keys of the kind `profile`."""

from typing import Literal

from spatialpgg.paper.of_punishers import OfPunishers


class Profile(OfPunishers):
    kind: Literal["profile"]
    """π against the distance to the nearest defector, in the snapshots that hold one."""
