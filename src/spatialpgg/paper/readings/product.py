"""The keys of the kind `readings`."""

from collections.abc import Mapping
from typing import Literal

from spatialpgg.products.base import Product, Settings, Source


class Readings(Product):
    kind: Literal["readings"]
    """Three of those claims under each reading, from the products NAME_fine, NAME_limit and NAME_competition."""

    TABLES, OF_ANY_GAME = ("{}",), False

    def check_among(self, products: Mapping[str, Product]) -> None:
        for source in self.table_job(products)[1]:
            if source.product not in products:
                raise ValueError(f"name: needs a product named {source.product}")

    def table_job(self, products: Mapping[str, Product]) -> tuple[Settings, list[Source]]:
        return self.settings(), [Source(f"{self.name}_{part}", "table") for part in ("fine", "limit", "competition")]
