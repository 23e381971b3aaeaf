"""The config of a study. The schema in workflow/schemas and the table in config/README.md are generated from this."""

import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Annotated, Any, Literal, Self, Union

from pydantic import Field, SerializeAsAny, WrapValidator, create_model, model_validator

from spatialpgg.errors import Refusal
from spatialpgg.games import keys
from spatialpgg.games.registry import DEFAULT_GAME, game_of
from spatialpgg.inputs import values
from spatialpgg.inputs.values import Name, Positive
from spatialpgg.products.base import Product
from spatialpgg.study.kinds import KINDS, checked_product

RESERVED = ("runs", "published")  # folders of results/
RULES = {"all", "simulate", "leg", "stationarity", "index"}  # of the workflow; a target is a rule too
RULES |= {f"{kind}_{task}" for kind in KINDS for task in ("table", "figure")}
OF_OWN_GAMES = ("game", *keys.OF_OWN_GAMES)


def _of_its_game(given: Any, of_the_paper: Any) -> Any:
    is_own = isinstance(given, Mapping) and "game" in given and str(given.get("kind")) in KINDS
    return checked_product(given) if is_own else of_the_paper(given)


Kinds: Any = Union[*KINDS.values()]
AnyProduct: Any = SerializeAsAny[Annotated[Kinds, Field(discriminator="kind"), WrapValidator(_of_its_game)]]  # type: ignore[misc]
Shared = Annotated[Any, Field(exclude=True)]  # each product has taken it over
OPTIONS: Any = keys.keys_for(DEFAULT_GAME, [option.name for option in DEFAULT_GAME.options])
Options: Any = create_model("Options", __base__=values.Keys, **OPTIONS)


class Study(Options):
    """A `reading` here holds for every product that names none. If the engine `events` lacks it, `lanes` is used."""

    name: Name
    """The outputs go to results/NAME."""
    seed: values.Seed = 1
    """The seed of every run derives from this one."""
    palette: Annotated[Literal["paper", "colorblind"], values.WORD] = "paper"
    """The paper's red and green, or colours that colour-blind readers can tell apart."""
    game: Shared = None
    """[A game of your own](../docs/games.md): its keys, its file, or a shipped name. A product may name another."""
    lattice: Shared = None
    """For such a game: `square`, `moore`, `triangular`, `honeycomb`, `kagome`, `cubic`, or a graph's file."""
    graph_files: dict[str, str] | None = None
    """What the figures call [each graph](../docs/graphs.md). The workflow fills in their files' names."""
    rule: Shared = None
    """For such a game: `fermi`, `proportional`, `death_birth` or `best`."""
    mutation: Shared = None
    """For such a game: the chance that an attempt draws a strategy at random."""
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
        products = [_under(given, product) for product in products]
        _check_used(given, [each for each in products if isinstance(each, Mapping)])
        return {**given, "products": _with_own_tables(products)}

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
                product.check_request()
            except ValueError as error:
                raise ValueError(f"products[{number}].{error}") from None
        return self


def _under(study: Mapping[str, Any], product: Any) -> Any:
    """A product as typed, with the study's options."""
    if (
        not isinstance(product, Mapping)
        or (kind := re.sub("heat.map", "heatmap", str(product.get("kind")).strip().lower())) not in KINDS
    ):
        return product
    product = {**product, "kind": kind}
    if product.get("game", study.get("game")) is not None and (KINDS[kind].PLAYS or not KINDS[kind].OF_ANY_GAME):
        return {key: study[key] for key in OF_OWN_GAMES if key in study} | product
    product = keys.without_usual(product, DEFAULT_GAME)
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


def _check_used(study: Mapping[str, Any], products: list[Mapping[str, Any]]) -> None:
    """No key at the top may go unheeded."""
    own = ["game" in product for product in products if getattr(KINDS.get(str(product.get("kind"))), "PLAYS", True)]
    for key in keys.without_usual(study, DEFAULT_GAME) if not any(own) else ():
        if key in OF_OWN_GAMES and "game" not in study:
            raise ValueError(f"{key}: only a game of your own has a choice of it; give game too")
    for name, choices, *_ in DEFAULT_GAME.options if own and all(own) else ():
        if name in study and ("game" in study or study[name] != choices[0]):
            raise ValueError(f"{name}: belongs to the paper's game, and does not apply")


def _on_able_engine(typed: Any, shared: Mapping[str, Any], unless: str = "") -> Any:
    """A product or a case, on the default engine if its own lacks the study's option. `unless` it names that itself."""
    if not isinstance(typed, Mapping) or unless in typed:
        return typed
    settings = {**shared, **typed}
    game = game_of(settings)
    engine = game.engines.get(str(typed.get("engine")))
    if engine is None or unless in game.ignored:
        return typed
    try:
        engine.check_choices(settings)
    except ValueError:
        return {**typed, "engine": game.default_engine}
    return typed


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
