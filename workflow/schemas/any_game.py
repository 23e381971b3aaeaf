"""The keys of a study for any game. pydantic's own schema describes them for the paper's game alone."""

from typing import Any

from spatialpgg.games.formulas import definition
from spatialpgg.games.keys import GameKey, OfGame, named_game
from spatialpgg.games.reading import read_game, text_of
from spatialpgg.games.registry import DEFAULT_GAME, ENGINE_NAMES
from spatialpgg.inputs.validation import Keys
from spatialpgg.package.shipped_files import shipped_games

Schema = dict[str, Any]

# Our own marks in a schema, which editors pass over
ALSO = "x-also"  # words for what else may stand in place of the `examples`
IS_PARAMETER = "x-parameter"  # of the paper's game; the manual has one row for the parameters of any game

OWN_GAME = named_game({"game": text_of(read_game("public_goods"))})  # stands for every game of one's own
ITS_PARAMETER = "r"
WORDS_OF_A_GAME = {
    "a parameter": set(DEFAULT_GAME.axes),
    "a strategy": set(DEFAULT_GAME.players),
    "a trait": set(DEFAULT_GAME.traits),
}
KEYS_OF_FORMULAS = {
    "parameters": {"type": "object", "description": "The other names in the formulas, with their defaults."},
    "payoff": {"type": "object", "description": "For each strategy, the formula of what it earns from one group."},
    "groups": {"enum": list(definition.GROUPS), "description": "Whether a player earns from all its groups."},
    "imitation": {"type": ["string", "number"], "description": "The chance to copy the model, as a formula."},
}


def for_any_game(study: Schema, model: type[Keys]) -> Schema:
    """Return the schema of a study with the keys of both kinds of game. `model` is the study's class."""
    classes = {inner.__name__: inner for inner in _models_within(model)}
    models = {}
    for name, schema in study["$defs"].items():
        models[name] = _with_open_choices(schema)
        if name in classes and issubclass(classes[name], OfGame):
            models[name] = _with_keys_of_own_games(models[name], classes[name])

    keys = dict(study["properties"])
    for name, field in model.model_fields.items():
        if field.annotation is Any and name in models["Setting"]["properties"]:  # it is handed down unchecked
            keys[name] = models["Setting"]["properties"][name] | {"description": field.description}
    keys["game"] = _game() | {"description": keys["game"]["description"]}
    return study | {"properties": keys, "$defs": models}


def _models_within(model: type[Keys]) -> set[Any]:
    models = set()
    for _, inner in model.inner_models():
        models |= {inner, *_models_within(inner)}
    return models


def _with_open_choices(part: Any) -> Any:
    """Turn each choice among the paper's own names into examples, since another game has other names."""
    if isinstance(part, list):
        return [_with_open_choices(each) for each in part]
    if not isinstance(part, dict):
        return part
    part = {key: _with_open_choices(value) for key, value in part.items()}
    choices = [part["const"]] if "const" in part else part.get("enum", [])
    rest = {key: value for key, value in part.items() if key not in ("enum", "const")}
    if set(choices) == set(DEFAULT_GAME.engines):
        return rest | {"enum": list(ENGINE_NAMES)}
    for words, names in WORDS_OF_A_GAME.items():
        if names <= set(choices):
            return rest | {"examples": [word for word in choices if word not in names], ALSO: words}
    return part


def _with_keys_of_own_games(schema: Schema, model: type[OfGame]) -> Schema:
    """None of a game's keys is required, as the parameters of one's own have defaults, and a graph has a size."""
    of_paper = model.game_keys(DEFAULT_GAME)
    of_own = model.game_keys(OWN_GAME)
    keys = {name: about for name, about in schema["properties"].items() if name not in of_paper}
    if "size" in keys:
        keys["size"] = _without_limits(keys["size"])
    if model.game_name(OWN_GAME) and getattr(model, "OF_ANY_GAME", True):
        keys["game"] = _game() | {"description": "A game of your own, in place of the study's."}

    for name, key in of_own.items():
        if name != ITS_PARAMETER:
            keys[name] = _described(key, "" if name in of_paper else "Your own game: ")
    if "lattice" in keys:
        keys["lattice"] = _with_graphs(keys["lattice"])
    for name, key in of_paper.items():
        if name in DEFAULT_GAME.choices:
            keys[name] = _described(key, "The paper's game: ")
        elif name == ITS_PARAMETER or name not in of_own:
            keys[name] = _without_limits(_described(key, "In the paper's game: ")) | {IS_PARAMETER: True}

    required = [name for name in schema.get("required", ()) if name not in (*of_paper, "size")]
    others = _without_limits(of_own[ITS_PARAMETER].adapter.json_schema()) if ITS_PARAMETER in of_own else False
    return schema | {"properties": keys, "required": required, "additionalProperties": others}


def _described(key: GameKey, opening: str) -> Schema:
    meaning = key.description[0].lower() + key.description[1:] if opening else key.description
    return key.adapter.json_schema() | {"description": opening + meaning, "default": key.default}


def _with_graphs(part: Any) -> Any:
    """A graph may stand wherever a lattice does."""
    if isinstance(part, list):
        return [_with_graphs(each) for each in part]
    if not isinstance(part, dict):
        return part
    if "enum" in part:
        rest = {key: value for key, value in part.items() if key != "enum"}
        return rest | {"examples": part["enum"], ALSO: "a graph"}
    return {key: _with_graphs(value) for key, value in part.items()}


def _without_limits(part: Any) -> Any:
    """The limits of a size or a parameter differ from game to game."""
    if isinstance(part, list):
        return [_without_limits(each) for each in part]
    if not isinstance(part, dict):
        return part
    limits = ("minimum", "maximum", "exclusiveMinimum", "ge", "gt", "le")
    return {key: _without_limits(value) for key, value in part.items() if key not in limits}


def _game() -> Schema:
    by_name = {"type": "string", "examples": list(shipped_games()), ALSO: "a file"}
    by_keys = {"type": "object", "properties": KEYS_OF_FORMULAS, "required": ["payoff"], "additionalProperties": False}
    return {"anyOf": [by_name, by_keys]}
