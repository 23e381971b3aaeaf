"""The keys of the kind `diagnostics`: the evidence behind the lines of a phase diagram."""

from collections.abc import Mapping
from typing import ClassVar, Literal

from spatialpgg.inputs.values import Name
from spatialpgg.model.game import Game
from spatialpgg.products.base import Product, Settings, Source, one_of_products
from spatialpgg.products.phase_diagram.product import PhaseDiagram


class Diagnostics(Product):
    kind: Literal["diagnostics"]
    """The share of cooperators around each line. Also writes NAME_series, its time series, and NAME_unsettled.csv.
    A PDF has twelve lines to a page, and its PNG shows the twelve that were hardest to judge."""
    of: Name
    """The name of a phase diagram. Its runs are used, and none is added."""

    FIGURES: ClassVar = ("{}", "{}_series")
    WITH_FIGURES: ClassVar = ("data/{}.csv", "data/{}_series.csv", "{}_unsettled.csv")
    CAPTIONS: ClassVar = {"{}_series.png": "Time series of runs on both sides of those lines."}
    REPORTED: ClassVar = dict.fromkeys(["{}.png", "{}_series.png", "{}_unsettled.csv"], "diagnostics")
    SECTION: ClassVar = "Diagnostics"
    COLUMNS: ClassVar = ("line", "line_error", "settled", "side", "round", "why")

    @classmethod
    def columns(cls, game: Game) -> list[str]:
        columns = list(cls.COLUMNS)
        for share in game.shares:
            columns += [f"{share}_settled", f"last_{share}"]
        return columns

    def check_among(self, products: Mapping[str, Product]) -> None:
        self.check_parameter_names(self._diagram(products).game, self.name)

    def figure_job(self, products: Mapping[str, Product]) -> tuple[Settings, list[Source]]:
        diagram = self._diagram(products)
        of_diagram: Settings = {"axis": diagram.scan.axis, "step": diagram.scan.stages[-1].step}
        of_diagram |= diagram.game.identity
        for name in (diagram.game.variant.name, "lattice", "update"):  # the choices that its figures name
            if name in diagram.choices:
                of_diagram[name] = diagram.choices[name]
        return of_diagram | self.settings(), [Source(self.of, "table"), Source(self.of, "verdicts")]

    def _diagram(self, products: Mapping[str, Product]) -> PhaseDiagram:
        diagrams = {name: product for name, product in products.items() if isinstance(product, PhaseDiagram)}
        if self.of not in diagrams:
            raise ValueError(f"of: should name a phase diagram, {one_of_products(list(diagrams))} (got {self.of})")
        return diagrams[self.of]
