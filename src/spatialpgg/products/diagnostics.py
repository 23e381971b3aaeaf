"""The evidence behind the lines of a phase diagram."""

from typing import Literal

from spatialpgg.products.base import Named
from spatialpgg.values import Name


class Diagnostics(Named):
    kind: Literal["diagnostics"]
    """ρ_C around each line. Also writes NAME_series, its time series, and NAME_unsettled.csv, the runs that drift."""
    of: Name
    """The name of a phase diagram. Its runs are used, and none is added."""

    def figures(self) -> list[str]:
        return [self.name, f"{self.name}_series"]

    def other_files(self) -> list[str]:
        return [f"data/{self.name}.csv", f"data/{self.name}_series.csv", f"{self.name}_unsettled.csv"]

    def sources(self) -> list[str]:
        return [self.of]
