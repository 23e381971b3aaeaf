"""The evidence behind the lines of a phase diagram."""

from collections.abc import Mapping
from typing import ClassVar, Literal

from spatialpgg.games.registry import game_of
from spatialpgg.inputs.values import Name
from spatialpgg.products.base import Product, Settings, Source
from spatialpgg.products.phase_diagram.product import PhaseDiagram


class Diagnostics(Product):
    kind: Literal["diagnostics"]
    """The share of cooperators around each line. Also writes NAME_series, its time series, and NAME_unsettled.csv.
    A PDF has twelve lines to a page, and its PNG shows the twelve that were hardest to judge."""
    of: Name
    """The name of a phase diagram. Its runs are used, and none is added."""

    FIGURES, SECTION = ("{}", "{}_series"), "Diagnostics"
    WITH_FIGURES = ("data/{}.csv", "data/{}_series.csv", "{}_unsettled.csv")
    CAPTIONS: ClassVar = {"{}_series.png": "Time series of runs on both sides of those lines."}
    REPORTED: ClassVar = dict.fromkeys(["{}.png", "{}_series.png", "{}_unsettled.csv"], "diagnostics")

    def check_among(self, products: Mapping[str, Product]) -> None:
        if self.of not in (diagrams := [name for name, each in products.items() if isinstance(each, PhaseDiagram)]):
            choice = f"one of {', '.join(diagrams)}" if diagrams else "and the study has none"
            raise ValueError(f"of: should name a phase diagram, {choice} (got {self.of})")

    def figure_job(self, products: Mapping[str, Product]) -> tuple[Settings, list[Source]]:
        diagram = products[self.of].settings()
        scan, variant = diagram["scan"], game_of(diagram).variant.name
        settings = {
            "axis": scan["axis"],
            "step": scan["stages"][-1]["step"],
            variant: diagram[variant],
        } | self.settings()
        settings |= {key: diagram[key] for key in ("game", "lattice") if key in diagram}
        return settings, [Source(self.of, "table"), Source(self.of, "verdicts")]
