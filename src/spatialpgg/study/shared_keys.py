"""Hands the keys at the top of a study down to its products. All of this is as typed, and is checked afterwards."""

import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from pydantic import TypeAdapter, ValidationError

from spatialpgg.games.keys import without_fixed_keys
from spatialpgg.games.registry import DEFAULT_GAME, game_of
from spatialpgg.inputs.validation import Typed
from spatialpgg.inputs.values import Name
from spatialpgg.model.description import Option
from spatialpgg.products.base import Product
from spatialpgg.study.kinds import KINDS

WITH_A_GAME = ("game", *DEFAULT_GAME.fixed_keys)  # the keys at the top that go to a product which names a game


def with_shared_keys(study: Typed) -> Typed:
    """Return the study with the keys at its top in each product that they hold for. Raises a ValueError."""
    products = study.get("products")
    if isinstance(products, Mapping):
        products = [products]
    if not isinstance(products, list):
        return study
    products = [_product_under(study, product) for product in products]
    well_formed = [product for product in products if isinstance(product, dict)]
    _check_all_are_heeded(study, well_formed)
    _give_own_tables(well_formed)
    return study | {"products": products}


def _product_under(study: Typed, product: Any) -> Any:
    """Return a copy of the product, with the study's keys. What is no product is left to be refused."""
    if not isinstance(product, Mapping):
        return product
    word = re.sub("heat.map", "heatmap", str(product.get("kind")).strip().lower())
    if word not in KINDS:
        return dict(product)
    kind = KINDS[word]
    product = {**product, "kind": word}

    names_a_game = product.get("game", study.get("game")) is not None
    if names_a_game and (kind.PLAYS or not kind.OF_ANY_GAME):  # in the second case it is then refused
        return {key: study[key] for key in WITH_A_GAME if key in study} | product

    product = without_fixed_keys(product, DEFAULT_GAME)
    for option in DEFAULT_GAME.options:
        product = _with_option(product, kind, option, study.get(option.name))
    return product


def _with_option(product: Typed, kind: type[Product], option: Option, typed_choice: Any) -> Typed:
    """Give the study's choice to a product that makes none, and on which it has an effect."""
    choice = str(typed_choice).strip().lower()
    if choice not in option.choices[1:] or option.name not in kind.known_keys(DEFAULT_GAME):
        return product
    if option.name in product or option.name in game_of(product).ignored:
        return product

    product = _on_able_engine(product | {option.name: choice}, {})
    cases = product.get("cases")
    if isinstance(cases, Mapping):
        cases = [cases]
    if isinstance(cases, list):
        product["cases"] = [_case_under(product, option, case) for case in cases]
    return product


def _case_under(product: Typed, option: Option, case: Any) -> Any:
    if not isinstance(case, Mapping) or option.name in case:
        return case
    if option.name in game_of(product | dict(case)).ignored:
        return case
    return _on_able_engine(dict(case), product)


def _on_able_engine(typed: Typed, inherited: Typed) -> Typed:
    """Return a product or a case on the default engine, if the one that it names cannot play its choices."""
    settings = inherited | typed
    game = game_of(settings)
    engine = game.engines.get(str(typed.get("engine")))
    if engine is None:
        return typed
    try:
        engine.check_choices(settings)
    except ValueError:
        return typed | {"engine": game.default_engine}
    return typed


def _check_all_are_heeded(study: Typed, products: list[Typed]) -> None:
    """Refuse a key at the top that holds for no product."""
    name_a_game = ["game" in product for product in products if _may_play(product)]
    if not any(name_a_game) and "game" not in study:
        for key in without_fixed_keys(study, DEFAULT_GAME):
            if key in WITH_A_GAME:
                raise ValueError(f"{key}: only a game of your own has a choice of it; give game too")
    if name_a_game and all(name_a_game):
        for option in DEFAULT_GAME.options:
            if option.name in study and ("game" in study or study[option.name] != option.choices[0]):
                raise ValueError(f"{option.name}: belongs to the paper's game, and does not apply")


def _may_play(product: Typed) -> bool:
    kind = KINDS.get(str(product.get("kind")))
    return kind is None or kind.PLAYS


def _give_own_tables(products: list[Typed]) -> None:
    """Of the products that could name their table and name none, let only the first have the default."""
    kinds_with_key = [word for word, kind in KINDS.items() if "table" in kind.own_keys()]
    unnamed = [product for product in products if product.get("kind") in kinds_with_key and "table" not in product]
    for product in unnamed[1:]:
        with suppress(ValidationError):  # a bad name is reported once, as the name
            product["table"] = TypeAdapter(Name).validate_python(product.get("name"))
