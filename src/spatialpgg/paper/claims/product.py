"""The keys of the kind `claims`."""

from collections.abc import Mapping
from pathlib import Path
from typing import ClassVar, Literal

from spatialpgg.paper.readings.product import Readings
from spatialpgg.products.base import PageInsert, Product, Settings, Source, Target


class Claims(Product):
    kind: Literal["claims"]
    """The paper's claims with their verdicts, as NAME.csv and NAME.md, from the products that docs/claims.md names."""
    target: Target = "claims"
    """The Snakemake target that builds it."""

    TABLES: ClassVar = ("{}",)
    WITH_TABLES: ClassVar = ("{}.md",)
    FIGURES: ClassVar = ()
    REPORTED: ClassVar = {"{}.csv": "claims"}
    SECTION: ClassVar = "Claims"
    OF_ANY_GAME: ClassVar = False
    TAKES_WHAT_IS_BUILT: ClassVar = True

    def table_job(self, products: Mapping[str, Product]) -> tuple[Settings, list[Source]]:
        targets = {}
        for name, product in products.items():
            if product.TABLES and not isinstance(product, Claims | Readings):
                targets[name] = product.target
        settings = self.settings() | {"targets": targets}
        return settings, [Source(name, "table") for name in targets]

    def on_page(self, folder: Path) -> list[PageInsert]:
        from spatialpgg.paper.claims.web import read_verdicts

        verdicts = read_verdicts(folder / f"{self.name}.csv")
        return [PageInsert("verdicts.html", verdicts)]
