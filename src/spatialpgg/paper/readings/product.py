"""The keys of the kind `readings`."""

from collections.abc import Mapping
from typing import ClassVar, Literal

from spatialpgg.products.base import Product, Settings, Source


class Readings(Product):
    kind: Literal["readings"]
    """Judges three claims under each reading, from the products NAME_fine, NAME_limit and NAME_competition."""

    TABLES: ClassVar = ("{}",)
    OF_ANY_GAME: ClassVar = False

    @property
    def source_names(self) -> list[str]:
        return [f"{self.name}_{part}" for part in ("fine", "limit", "competition")]

    def check_among(self, products: Mapping[str, Product]) -> None:
        for name in self.source_names:
            if name not in products:
                raise ValueError(f"name: needs a product named {name}")

    def table_job(self, products: Mapping[str, Product]) -> tuple[Settings, list[Source]]:
        return self.table_settings(), [Source(name, "table") for name in self.source_names]
