"""The keys of the kind `claims`."""

from collections.abc import Mapping
from pathlib import Path
from typing import ClassVar, Literal

from spatialpgg.analysis.wording import Paragraph
from spatialpgg.paper.readings.product import Readings
from spatialpgg.products.base import PageInsert, PageTitle, Product, Settings, Source, Target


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
    PAGE_TITLE: ClassVar = PageTitle(
        "Self-organization of punishment in structured populations",
        "The paper by M. Perc and A. Szolnoki, New J. Phys. 14, 043013 (2012), checked by new simulations.",
    )
    OF_ANY_GAME: ClassVar = False
    TAKES_WHAT_IS_BUILT: ClassVar = True

    def table_job(self, products: Mapping[str, Product]) -> tuple[Settings, list[Source]]:
        targets = {}
        for name, product in products.items():
            if product.TABLES and not isinstance(product, Claims | Readings):
                targets[name] = product.target
        settings = self.settings() | {"targets": targets}
        return settings, [Source(name, "table") for name in targets]

    def findings(self, folder: Path) -> list[Paragraph]:
        from spatialpgg.paper.claims.answer import answer
        from spatialpgg.paper.claims.rows import read_claims

        return answer(read_claims(folder / f"{self.name}.csv"))

    def on_page(self, folder: Path) -> list[PageInsert]:
        from spatialpgg.paper.claims.web import read_verdicts

        verdicts = read_verdicts(folder / f"{self.name}.csv")
        return [PageInsert("verdicts.html", verdicts)]
