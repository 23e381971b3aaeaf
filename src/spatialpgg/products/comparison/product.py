"""Results beside numbers from elsewhere. Those numbers enter nothing but this table."""

from collections.abc import Mapping
from typing import Annotated, ClassVar, Literal

from pydantic import AfterValidator, Field

from spatialpgg.games.keys import with_plain_names
from spatialpgg.inputs import values
from spatialpgg.inputs.values import Keys, Name, Number, Signed
from spatialpgg.products.base import Product, Settings, Source

Words = Annotated[str, Field(max_length=80, pattern=r"^\w[^\n]*$")]  # a spreadsheet takes none for a formula


def _by_name(given: Mapping[str, str | float]) -> dict[str, str | float]:
    return dict(sorted(with_plain_names(given).items()))


class Published(Keys):
    of: Name
    """The name of a `curves` against a parameter, a `heatmap` or a `thresholds`."""
    at: Annotated[dict[str, str | float], AfterValidator(_by_name)] = Field(default={})
    """The values that pick one row of its table, as in `{r: 4, lattice: square}`."""
    value: Signed
    """The number to compare with."""
    tolerance: Number
    """How far off that number may itself be. Ours is judged by [the rule of the claims](../docs/claims.md#rules)."""
    source: Words
    """Where it is from."""


class Comparison(Product):
    kind: Literal["comparison"]
    """A table and a chart of how far each result lies from a number that you give."""
    numbers: Annotated[list[Published], Field(min_length=1, max_length=60), values.ONE_OR_MORE]
    """One row each."""

    TABLES: ClassVar = ("{}",)

    def check_among(self, products: Mapping[str, Product]) -> None:
        for place, number in enumerate(self.numbers):
            source = products.get(number.of)
            kind, against = (getattr(source, key, None) for key in ("kind", "against"))
            if source is None or kind not in ("curves", "heatmap", "thresholds") or against == "time":
                raise ValueError(
                    f"numbers[{place}].of: should name a curves against a parameter, a heatmap or a thresholds"
                )
            if (count := source.rows_at(number.at)) != 1:  # type: ignore[attr-defined]
                raise ValueError(f"numbers[{place}].at: should pick one row of {number.of}, and picks {count}")

    def table_job(self, products: Mapping[str, Product]) -> tuple[Settings, list[Source]]:
        names = list(dict.fromkeys(number.of for number in self.numbers))
        return self.settings() | {"sources": names}, [Source(name, "table") for name in names]
