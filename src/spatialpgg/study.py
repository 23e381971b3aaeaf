"""The config of a study. The schema in workflow/schemas and the table in config/README.md are generated from this."""

import os
from collections.abc import Mapping
from contextlib import suppress
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import Field, model_validator

from spatialpgg import values
from spatialpgg.model.parameters import DEFAULT_READING, READINGS
from spatialpgg.products.animation import Animation
from spatialpgg.products.base import Named, Product
from spatialpgg.products.diagnostics import Diagnostics
from spatialpgg.products.diagram import FEWEST_SEEDS, MOST_VALUES, Panel, PhaseDiagram, Scan, Stage
from spatialpgg.products.ensembles import Conversions, Costs, Curves, Outcomes, Profile, Thresholds
from spatialpgg.products.reports import Claims, Readings
from spatialpgg.products.series import Row, SnapshotSeries
from spatialpgg.refusal import Refusal
from spatialpgg.values import Keys, Name, Positive, Seeds

__all__ = [
    "FEWEST_SEEDS",
    "MOST_VALUES",
    "Name",
    "Panel",
    "PhaseDiagram",
    "Product",
    "Row",
    "Scan",
    "Seeds",
    "SnapshotSeries",
    "Stage",
    "Study",
    "checked_study",
]

RESERVED = ("runs", "published")  # folders of results/
RULES = (  # of the workflow; a target is a rule too
    *("all", "simulate", "leg", "stationarity", "transitions", "phase_diagram", "snapshots", "index"),
    *("measure", "locate", "chart", "judge", "compare_readings", "animation", "diagnose"),
)

AnyProduct = (
    PhaseDiagram
    | Diagnostics
    | SnapshotSeries
    | Animation
    | Curves
    | Outcomes
    | Thresholds
    | Profile
    | Conversions
    | Costs
    | Claims
    | Readings
)
KINDS = {get_args(model.model_fields["kind"].annotation)[0]: model for model in get_args(AnyProduct)}


class Study(Keys):
    name: Name
    """The outputs go to results/NAME."""
    seed: values.Seed = 1
    """The seed of every run derives from this one."""
    reading: values.Reading = DEFAULT_READING
    """The reading of every product that names none. Under another than the default, `lanes` stands in for `events`."""
    palette: Annotated[Literal["paper", "colorblind"], values.WORD] = "paper"
    """The paper's red and green, or colours that colour-blind readers can tell apart."""
    products: Annotated[list[Annotated[AnyProduct, Field(discriminator="kind")]], Field(min_length=1)]
    """What to make."""
    checkpoint_seconds: Annotated[Positive, Field(exclude=True)] = 30
    """The time between two checkpoints of a run. It changes no result, and reruns nothing."""

    @model_validator(mode="before")
    @classmethod
    def _fill_in_products(cls, given: Any) -> Any:
        if not isinstance(given, Mapping) or not isinstance(given.get("products"), list):
            return given
        reading = str(given.get("reading", DEFAULT_READING)).strip().lower()
        return {**given, "products": _with_own_tables([_under(reading, product) for product in given["products"]])}

    @model_validator(mode="after")
    def _names_are_free(self) -> Self:
        """Letter case is ignored, as some file systems ignore it."""
        if self.name.casefold() in RESERVED:
            raise ValueError(f"name: results/{self.name} is reserved")
        taken: set[tuple[str, str]] = set()
        for number, product in enumerate(self.products):
            names = [("name", name) for name in sorted({product.name, *product.figures()})]
            names += [(".csv", name) for name in product.tables()]
            names += [(suffix, name) for name, suffix in map(os.path.splitext, product.other_files())]
            for key, name in names:
                if (key, name.casefold()) in taken:
                    is_table = key == ".csv" and isinstance(product, PhaseDiagram) and name == product.table
                    culprit = "table" if is_table else "name"
                    raise ValueError(f"products[{number}].{culprit}: {name} is taken by an earlier product")
                taken.add((key, name.casefold()))
        return self

    @model_validator(mode="after")
    def _targets_are_free(self) -> Self:
        for number, product in enumerate(self.products):
            if not product.target.isidentifier() or product.target in RULES:
                raise ValueError(f"products[{number}].target: should be one word, and no rule's (got {product.target})")
        return self

    @model_validator(mode="after")
    def _sources_exist(self) -> Self:
        names = {product.name for product in self.products}
        diagrams = [product.name for product in self.products if isinstance(product, PhaseDiagram)]
        for number, product in enumerate(self.products):
            if isinstance(product, Diagnostics) and product.of not in diagrams:
                choice = f"one of {', '.join(diagrams)}" if diagrams else "and the study has none"
                raise ValueError(f"products[{number}].of: should name a phase diagram, {choice} (got {product.of})")
            for source in product.sources():
                if source not in names:
                    raise ValueError(f"products[{number}]: needs a product named {source}")
        return self

    def diagram_of(self, diagnostics: Diagnostics) -> PhaseDiagram:
        return next(each for each in self.products if isinstance(each, PhaseDiagram) and each.name == diagnostics.of)


def _under(reading: str, product: Any) -> Any:
    if not isinstance(product, Mapping) or (kind := str(product.get("kind")).strip().lower()) not in KINDS:
        return product
    product = {**product, "kind": kind}
    if "reading" in product or "reading" not in KINDS[kind].model_fields:
        return product
    if reading == DEFAULT_READING or reading not in READINGS or product.get("punishment") == "steady":
        return product
    return {**product, "reading": reading} | ({"engine": "lanes"} if product.get("engine") == "events" else {})


def _with_own_tables(products: list[Any]) -> list[Any]:
    """Of the phase diagrams that name no table, only the first gets the default."""
    diagrams = [each for each in products if isinstance(each, dict) and each.get("kind") == "phase_diagram"]
    for diagram in [each for each in diagrams if "table" not in each][1:]:
        with suppress(Refusal):  # a bad name is reported once, as the name
            diagram["table"] = values.checked(Named, {"name": diagram.get("name")}).name
    return products


def checked_study(config: Any) -> Study:
    return values.checked(Study, config, hidden=KINDS)
