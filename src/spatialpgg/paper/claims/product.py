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

    TABLES, WITH_TABLES, FIGURES, TAKES_WHAT_IS_BUILT, SECTION = ("{}",), ("{}.md",), (), True, "Claims"
    REPORTED: ClassVar = {"{}.csv": "claims"}
    OF_ANY_GAME: ClassVar = False

    def table_job(self, products: Mapping[str, Product]) -> tuple[Settings, list[Source]]:
        measured = (each for each in products.values() if each.TABLES and not isinstance(each, Claims | Readings))
        targets = {product.name: product.target for product in measured}
        return self.settings() | {"targets": targets}, [Source(name, "table") for name in targets]

    def on_page(self, folder: Path) -> list[PageInsert]:
        from spatialpgg.paper.claims.web import read_verdicts

        verdicts = read_verdicts(folder / f"{self.name}.csv")
        return [PageInsert("verdicts.html", verdicts)]
