"""From one product as typed to the checked model of its kind."""

from collections.abc import Mapping
from typing import Any

from spatialpgg.games.keys import named_game
from spatialpgg.games.reading import spelled_game
from spatialpgg.inputs.validation_errors import NOT_KEYS, did_you_mean, likely
from spatialpgg.model.game import Game
from spatialpgg.products.base import Product
from spatialpgg.study.kinds import KINDS


def new_product(typed: Any) -> Product:
    """Check a product of a study that is to be run. It opens no file. Raises a ValueError."""
    if not isinstance(typed, Mapping):
        raise ValueError(NOT_KEYS)
    kind = _kind_of(typed)
    game = _game_of(typed, kind)
    if "device" in typed and "device" not in game.parameters:
        raise ValueError("device: holds for all products, so write it beside the study's name")
    if kind.PLAYS:  # before its keys are read, since a parameter may be named as one of them
        kind.check_parameter_names(game, str(typed.get("name", "without a name"))[:60])
    return kind.model_validate(typed, context=game)


def recorded_product(settings: Mapping[str, Any]) -> Product:
    """Check a product as a record holds it, beside whatever else that holds. Raises a ValueError.

    Today's forbidden names do not apply.
    """
    kind = _kind_of(settings)
    game = named_game(settings)
    known = kind.known_keys(game)
    return kind.model_validate({key: value for key, value in settings.items() if key in known}, context=game)


def _kind_of(typed: Mapping[str, Any]) -> type[Product]:
    if "kind" not in typed:
        for key in typed:
            if likely(key, ["kind"]):
                raise ValueError(f"{key}: unknown key; did you mean kind?")
        raise ValueError("kind: is missing")
    word = str(typed["kind"])[:60]
    if word not in KINDS:
        choices = ", ".join(f"'{kind}'" for kind in KINDS)
        raise ValueError(f"kind: should be one of {choices} (got {word}){did_you_mean(word, KINDS)}")
    return KINDS[word]


def _game_of(typed: Mapping[str, Any], kind: type[Product]) -> Game:
    if typed.get("game") is None:
        return named_game(typed)
    if not kind.OF_ANY_GAME:
        raise ValueError(f"kind: {kind.kind_name()} is about the paper's game, and does not apply to one of your own")
    return named_game({"game": spelled_game(typed["game"])})
