"""The keys of the kind `comparison`: results beside numbers from elsewhere, which enter nothing but this table."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, ClassVar, Literal

from pydantic import AfterValidator, Field

from spatialpgg.analysis.wording import Paragraph
from spatialpgg.games.keys import with_plain_names
from spatialpgg.games.observable_formulas import observable_meant
from spatialpgg.inputs.validation import Keys
from spatialpgg.inputs.values import ONE_OR_MORE, Name, Number, Signed
from spatialpgg.products.base import Product, Settings, Source
from spatialpgg.products.ensemble import Ensemble
from spatialpgg.products.observable_means import ObservableMeans

Words = Annotated[str, Field(max_length=80, pattern=r"^\w[^\n]*$")]  # a spreadsheet takes none for a formula


def _sorted_by_name(typed: Mapping[str, str | float]) -> dict[str, str | float]:
    return dict(sorted(with_plain_names(typed).items()))


class Published(Keys):
    of: Name
    """The name of a `curves` against a parameter, a `heatmap`, a `thresholds`, or `outcomes` from a single mutant."""
    at: Annotated[dict[str, str | float], AfterValidator(_sorted_by_name)] = Field(default={})
    """The values that pick one row of its table, as in `{r: 4, lattice: square}`.
    For a fixation probability add `survivors: C`, and for its mean time also `observable: time`."""
    value: Signed
    """The number to compare with."""
    tolerance: Number
    """How far off that number may itself be. Ours is judged by [the rule of the claims](../docs/claims.md#rules)."""
    source: Words
    """Where it is from."""

    def at_in(self, measured: Product) -> dict[str, str | float]:
        """Return `at`, with an observable such as `C` or `C+D` spelled as in that product's table."""
        if "observable" not in self.at or not isinstance(measured, ObservableMeans):
            return self.at
        return self.at | {"observable": observable_meant(measured.game, self.at["observable"])}


class Comparison(Product):
    kind: Literal["comparison"]
    """A table and a chart of how far each result lies from a number that you give."""
    numbers: Annotated[list[Published], Field(min_length=1, max_length=60), ONE_OR_MORE]
    """One row each."""

    TABLES: ClassVar = ("{}",)
    COLUMNS: ClassVar = ("mean", "drifting")  # which it looks for in the other tables; its own has no parameters

    def check_among(self, products: Mapping[str, Product]) -> None:
        for index, number in enumerate(self.numbers):
            place = f"numbers[{index}]"
            measured = products.get(number.of)
            if not isinstance(measured, Ensemble) or not measured.is_comparable:
                raise ValueError(
                    f"{place}.of: should name a curves against a parameter, a heatmap, a thresholds, "
                    "or outcomes with a start such as `one C`"
                )
            self.check_parameter_names(measured.game, self.name)
            rows = measured.count_rows_at(number.at_in(measured))
            if rows != 1:
                raise ValueError(f"{place}.at: should pick one row of {number.of}, and picks {rows}")

    def table_job(self, products: Mapping[str, Product]) -> tuple[Settings, list[Source]]:
        names = list(dict.fromkeys(number.of for number in self.numbers))
        settings: Settings = self.table_settings() | {"sources": names}
        for dump, number in zip(settings["numbers"], self.numbers, strict=True):
            dump["at"] = number.at_in(products[number.of])
        return settings, [Source(name, "table") for name in names]

    def findings(self, folder: Path) -> list[Paragraph]:
        from spatialpgg.products.comparison.findings import read_findings

        return read_findings(folder / f"{self.name}.csv")
