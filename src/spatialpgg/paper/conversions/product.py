"""The keys of the kind `conversions`."""

from typing import Literal

from spatialpgg.paper.of_punishers import OfPunishers
from spatialpgg.products.base import Settings


class Conversions(OfPunishers):
    kind: Literal["conversions"]
    """The net rates at which P invades D, D invades C and C invades P, in the snapshots that hold all three."""

    def defaults(self) -> Settings:
        return super().defaults() | {"punishment": ["steady"]}

    def check_setting(self, setting: Settings) -> None:
        super().check_setting(setting)
        if "adaptive" in setting["punishment"]:
            raise ValueError("punishment: should be steady, the model with three strategies")
