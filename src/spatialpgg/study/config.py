"""The config of a study. The schema in workflow/schemas and the table in config/README.md are generated from this."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Annotated, Any, Literal, Self, Union

from pydantic import Field, model_validator

from spatialpgg.engine.limits import check_engine
from spatialpgg.errors import Refusal
from spatialpgg.games import DEFAULT_GAME, game_of
from spatialpgg.inputs import values
from spatialpgg.inputs.values import Name, Positive
from spatialpgg.products.base import Options, Product
from spatialpgg.study.kinds import KINDS

RESERVED = ("runs", "published")  # folders of results/
RULES = {"all", "simulate", "leg", "stationarity", "index"}  # of the workflow; a target is a rule too
RULES |= {f"{kind}_{task}" for kind in KINDS for task in ("table", "figure")}
AnyProduct: Any = Annotated[Union[*KINDS.values()], Field(discriminator="kind")]


class Study(Options):
    """A `reading` here holds for every product that names none. If the engine `events` lacks it, `lanes` is used."""

    name: Name
    """The outputs go to results/NAME."""
    seed: values.Seed = 1
    """The seed of every run derives from this one."""
    palette: Annotated[Literal["paper", "colorblind"], values.WORD] = "paper"
    """The paper's red and green, or colours that colour-blind readers can tell apart."""
    products: Annotated[list[AnyProduct], Field(min_length=1)]
    """What to make."""
    checkpoint_seconds: Annotated[Positive, Field(exclude=True)] = 30
    """The time between two checkpoints of a run. It changes no result, and reruns nothing."""

    @model_validator(mode="before")
    @classmethod
    def _fill_in_products(cls, given: Any) -> Any:
        if not isinstance(given, Mapping) or not isinstance(products := given.get("products"), list | Mapping):
            return given
        products = products if isinstance(products, list) else [products]
        return {**given, "products": _with_own_tables([_under(given, product) for product in products])}

    @model_validator(mode="after")
    def _names_are_free(self) -> Self:
        """Letter case is ignored, as some file systems ignore it."""
        if self.name.casefold() in RESERVED:
            raise ValueError(f"name: results/{self.name} is reserved")
        taken: set[str] = set()
        for number, product in enumerate(self.products):
            own = [product.name, *(name.format(product.name) for name in product.FIGURES + product.WITH_FIGURES)]
            tables = [f"{name.format(product.table_name)}.csv" for name in product.TABLES]
            for name in dict.fromkeys(own + tables):
                if name.casefold() in taken:
                    key = "table" if name in tables and product.table_name != product.name else "name"
                    raise ValueError(f"products[{number}].{key}: {name} is taken by an earlier product")
                taken.add(name.casefold())
        return self

    @model_validator(mode="after")
    def _products_fit_together(self) -> Self:
        products = {product.name: product for product in self.products}
        for number, product in enumerate(self.products):
            try:
                if not product.target.isidentifier() or product.target in RULES:
                    raise ValueError(f"target: should be one word, and no rule's (got {product.target})")
                product.check_among(products)
            except ValueError as error:
                raise ValueError(f"products[{number}].{error}") from None
        return self


def _under(study: Mapping[str, Any], product: Any) -> Any:
    """A product as typed, with the study's options."""
    if not isinstance(product, Mapping) or (kind := str(product.get("kind")).strip().lower()) not in KINDS:
        return product
    product = {**product, "kind": kind}
    for name, choices, *_ in DEFAULT_GAME.options:
        choice = str(study.get(name)).strip().lower()
        if (
            choice in choices[1:]
            and name in KINDS[kind].model_fields
            and name not in (*product, *game_of(product).ignored)
        ):
            product[name] = choice
            product = _on_able_engine(product, {})
            if isinstance(cases := product.get("cases"), list | Mapping):
                cases = cases if isinstance(cases, list) else [cases]
                product["cases"] = [_on_able_engine(case, product, name) for case in cases]
    return product


def _on_able_engine(keys: Any, shared: Mapping[str, Any], unless: str = "") -> Any:
    """A product or a case, on `lanes` if its engine lacks the study's option. `unless` it names that option itself."""
    if not isinstance(keys, Mapping) or unless in keys or unless in game_of({**shared, **keys}).ignored:
        return keys
    try:
        check_engine(keys.get("engine", ""), {**shared, **keys})
    except ValueError:
        return {**keys, "engine": "lanes"}
    return keys


def _with_own_tables(products: list[Any]) -> list[Any]:
    """Of the products that could name their table and none, only the first gets the default."""
    named = [kind for kind, model in KINDS.items() if "table" in model.model_fields]
    diagrams = [each for each in products if isinstance(each, dict) and each.get("kind") in named]
    for diagram in [each for each in diagrams if "table" not in each][1:]:
        with suppress(Refusal):  # a bad name is reported once, as the name
            diagram["table"] = values.checked(Product, {"name": diagram.get("name")}).name
    return products


def checked_study(config: Any) -> Study:
    return values.checked(Study, config, hidden=KINDS)
