"""Products that simulate nothing, and judge the tables of other products against the paper."""

from typing import Literal

from spatialpgg.products.base import Named, Target


class Claims(Named):
    kind: Literal["claims"]
    """The paper's claims with their verdicts, as NAME.csv and NAME.md, from the products that docs/claims.md names."""
    target: Target = "claims"
    """The Snakemake target that builds it."""

    def figures(self) -> list[str]:
        return []

    def tables(self) -> list[str]:
        return [self.name]

    def other_files(self) -> list[str]:
        return [f"{self.name}.md"]


class Readings(Named):
    kind: Literal["readings"]
    """Three of those claims under each reading, from the products NAME_fine, NAME_limit and NAME_competition."""

    def tables(self) -> list[str]:
        return [self.name]

    def sources(self) -> list[str]:
        return [f"{self.name}_{part}" for part in ("fine", "limit", "competition")]
