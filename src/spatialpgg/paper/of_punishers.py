"""The keys that the measurements of the paper's punishers share."""

from typing import ClassVar

from spatialpgg.products.base import Settings
from spatialpgg.products.ensemble import Ensemble


class OfPunishers(Ensemble):
    OF_ANY_GAME: ClassVar = False
    NEEDS_SNAPSHOTS: ClassVar[bool] = True

    def check_setting(self, setting: Settings) -> None:
        super().check_setting(setting)
        if self.NEEDS_SNAPSHOTS and not setting["snapshots"]:
            raise ValueError("snapshots: is missing; they are what is measured")
