"""`OfGame`, the base of the models whose keys include a game's parameters and choices.

A user types those beside the model's own keys, as in `{size: 100, r: 3.5}`, and a dump has them there again.
The model keeps them apart, in `game_values`. So a parameter may have any name but that of a key beside it.
"""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, Self

from pydantic import ConfigDict, Field, InstanceOf, TypeAdapter, ValidationError, model_serializer
from pydantic.json_schema import SkipJsonSchema

from spatialpgg.errors import Refusal
from spatialpgg.games.graph_columns import graph_columns
from spatialpgg.games.key_types import option_type, parameter_type
from spatialpgg.games.own.description import OF_THE_UPDATE
from spatialpgg.games.own.updating import UPDATE
from spatialpgg.games.registry import DEFAULT_GAME, game_of
from spatialpgg.inputs import parsing
from spatialpgg.inputs.validation import Keys, Typed
from spatialpgg.inputs.values import Several
from spatialpgg.model.game import Game

NOT_TYPED = ("game", "game_values")  # the fields of OfGame itself


@dataclass(frozen=True, kw_only=True)
class GameKey:
    """How a model takes one of a game's parameters or choices."""

    annotation: Any
    description: str
    other_names: tuple[str, ...]  # that a user might type for it
    default: float | str | None = None
    is_required: bool = False

    @cached_property
    def adapter(self) -> TypeAdapter:
        return TypeAdapter(self.annotation)


GameKeys = dict[str, GameKey]


def one_value(game: Game, names: Iterable[str], required: bool = False) -> GameKeys:
    """Return keys that take one value each. One that is left out has the game's default, unless it is `required`."""
    keys = {}
    for name in names:
        annotation, default, other_names = _declaration(game, name)
        keys[name] = GameKey(
            annotation=annotation,
            description=f"{_meaning(game, name)}.",
            other_names=other_names,
            default=None if required else default,
            is_required=required or (default is None and name in game.parameters),
        )
    return keys


def one_value_or_none(game: Game, names: Iterable[str]) -> GameKeys:
    """Return keys that take one value each. One that is left out is absent from `game_values`."""
    keys = {}
    for name in names:
        annotation, _, other_names = _declaration(game, name)
        keys[name] = GameKey(
            annotation=annotation | None, description=f"{_meaning(game, name)}.", other_names=other_names
        )
    return keys


def several_values(game: Game, names: Iterable[str], required: bool = False) -> GameKeys:
    """Return keys that take a list each. One that is left out is absent from `game_values`, unless it is `required`."""
    keys = {}
    for name in names:
        annotation, default, other_names = _declaration(game, name)
        several: Any = Several[annotation]  # type: ignore[valid-type]
        ending = f"; `{default}` if left out." if default else "."
        keys[name] = GameKey(
            annotation=several if required else several | None,
            description=_meaning(game, name) + ending,
            other_names=other_names,
            is_required=required,
        )
    return keys


def _declaration(game: Game, name: str) -> tuple[Any, float | str | None, tuple[str, ...]]:
    """Return the type, the default and the other names of a parameter or choice."""
    for option in (game.variant, *game.options):
        if option.name == name:
            return option_type(option), game.default_choices.get(name), option.other_names
    parameter = game.parameters[name]
    return parameter_type(parameter), parameter.default, parameter.other_names


def _meaning(game: Game, name: str) -> str:
    meaning = game.conditions[name]
    return meaning[0].upper() + meaning[1:]


def _add_keys_of_paper(schema: dict[str, Any], model: Any) -> None:
    """Complete a model's JSON schema, which describes it for the paper's game."""
    for name, key in model.game_keys(DEFAULT_GAME).items():
        described = {"title": name.title(), "description": key.description}
        if key.is_required:
            schema.setdefault("required", []).append(name)
        else:
            described["default"] = key.default
        schema["properties"][name] = key.adapter.json_schema() | described


class OfGame(Keys):
    """Keys of which some depend on the game. Validate it with the game as the context; inner models get the same."""

    model_config = ConfigDict(json_schema_extra=_add_keys_of_paper)

    game: SkipJsonSchema[InstanceOf[Game]] = Field(exclude=True, repr=False)
    """The game before any choice. With a variant or lattice in `game_values`, `game_of` gives the one played."""
    game_values: SkipJsonSchema[dict[str, Any]] = Field(exclude=True)
    """The value of each of its `game_keys`."""

    # What a subclass may declare, beside its fields and `check`

    @classmethod
    def game_keys(cls, game: Game) -> GameKeys:
        """Return the game's parameters and choices that it takes, from `one_value`, `several_values` and the like."""
        return {}

    @classmethod
    def fill_in(cls, typed: Typed, game: Game) -> Typed:
        """Return what was typed, with any defaults that follow from other keys. Nothing in it is checked yet."""
        return typed

    @classmethod
    def game_name(cls, game: Game) -> Mapping[str, str]:
        """Return the keys by which it names its game. An inner model has none, as it has that of the outer one."""
        return {}

    # Reading and writing

    @classmethod
    def own_keys(cls) -> list[str]:
        """Return the keys that it has for every game."""
        return [name for name in cls.model_fields if name not in NOT_TYPED]

    @classmethod
    def known_keys(cls, context: Game | None) -> dict[str, Collection[str]]:
        game = context or DEFAULT_GAME
        of_fields = super().known_keys(game)
        known = {name: of_fields[name] for name in cls.own_keys()}
        known |= dict.fromkeys(cls.game_name(game), ())
        known |= {name: key.other_names for name, key in _cached_game_keys(cls, game).items()}
        return known

    @classmethod
    def read(cls, typed: Typed, build: Callable[[Typed], Self], context: Game | None) -> Self:
        """Check its own keys and the game's, and report the faults of both at once."""
        game = context or DEFAULT_GAME
        typed = cls.fill_in(with_plain_names(typed), game)
        cls._refuse_keys_of_other_games(typed, game)
        cls.refuse_unknown_keys(typed, game)

        game_keys = _cached_game_keys(cls, game)
        game_values, faults = _checked_values(game_keys, typed)
        own = {name: value for name, value in typed.items() if name not in game_keys}
        try:
            model = build(own | {"game": game, "game_values": game_values})
        except ValidationError as error:
            faults = error.errors() + faults
        if faults:
            raise ValidationError.from_exception_data(cls.__name__, faults)
        return model

    @classmethod
    def _refuse_keys_of_other_games(cls, typed: Typed, game: Game) -> None:
        known = cls.known_keys(game)
        of_update = (*OF_THE_UPDATE, UPDATE.name)
        of_paper = (*DEFAULT_GAME.choices, *DEFAULT_GAME.axes, *of_update)
        for key in typed:
            if key in known:
                continue
            if key in game.fixed_keys:
                raise ValueError(f"{key}: only a game of your own has a choice of it; give game too")
            if key in graph_columns(game) and "=" in str(typed.get("lattice")):
                raise ValueError(f"{key}: belongs in the lattice, as in random_regular n=400 degree=[4, 8]")
            if key in of_paper and key not in game.conditions:
                owner = "the update that this game replaces" if key in of_update else "the paper's game"
                axes = ", ".join(game.axes) or "none"
                raise ValueError(f"{key}: belongs to {owner}, and does not apply; this game's parameters are {axes}")

    @model_serializer(mode="wrap")
    def _dump_flat(self, dump_fields: Callable[[Self], dict[str, Any]]) -> Any:
        """Dump it as it is typed. `include` and `exclude` of `model_dump` apply only to its own keys."""
        return {**dump_fields(self), **self.game_name(self.game), **self.game_values}

    @classmethod
    def from_settings(cls, settings: Mapping[str, Any], game: Game | None = None) -> Self:
        """Rebuild it from a dump, such as a job's settings or a product in a stored config.

        Nothing is checked, so no file is opened and none of today's limits applies. Keys that it does not take are
        passed over, and those that are absent have their defaults.
        """
        game = game or named_game(settings)
        game_keys = _cached_game_keys(cls, game)
        game_values = {}
        for name, key in game_keys.items():
            value = settings.get(name, key.default)
            if value is not None:
                game_values[name] = value
        own = {name: settings[name] for name in cls.own_keys() if name in settings and name not in game_keys}
        for name, model in cls.inner_models():
            if own.get(name) is not None:
                own[name] = _rebuilt(model, own[name], game)
        return cls.model_construct(game=game, game_values=game_values, **own)


@lru_cache(maxsize=512)
def _cached_game_keys(model: type[OfGame], game: Game) -> GameKeys:
    """A study may have a thousand cases, and building the type of a key takes far longer than checking its value."""
    return model.game_keys(game)


def _checked_values(game_keys: GameKeys, typed: Typed) -> tuple[dict[str, Any], list[Any]]:
    """Return the values of those keys that have one, and pydantic's errors for the bad and the missing ones."""
    values = {}
    faults: list[Any] = []
    for name, key in game_keys.items():
        value = key.default
        if name in typed:
            try:
                value = key.adapter.validate_python(typed[name])
            except ValidationError as error:
                faults += [{**fault, "loc": (name, *fault["loc"])} for fault in error.errors()]
        elif key.is_required:
            faults.append({"type": "missing", "loc": (name,), "input": typed})
        if value is not None:
            values[name] = value
    return values, faults


def _rebuilt(model: type[Keys], dump: Any, game: Game) -> Any:
    """Rebuild an inner model, or a list of them."""
    if isinstance(dump, list):
        return [_rebuilt(model, each, game) for each in dump]
    if issubclass(model, OfGame):
        return model.from_settings(dump, game)
    fields = dict(dump)
    for name, inner in model.inner_models():
        if fields.get(name) is not None:
            fields[name] = _rebuilt(inner, fields[name], game)
    return model.model_construct(**fields)


def named_game(settings: Mapping[str, Any]) -> Game:
    """Return the game that these settings name, whichever variant or lattice they choose."""
    if settings.get("game") is None:
        return DEFAULT_GAME
    return game_of({"game": settings["game"]})


def with_plain_names(typed: Mapping[Any, Any]) -> dict[Any, Any]:
    """Return the mapping with one spelling for each key. A letter such as µ can be typed in two ways."""
    plain = {}
    for key, value in typed.items():
        name = parsing.plain_letters(key)
        if name in plain:
            raise Refusal(f"{name}: is given twice, in two spellings of one letter; keep one")
        plain[name] = value
    return plain


def without_fixed_keys(typed: Mapping[str, Any], game: Game) -> Typed:
    """Leave out the keys that a game has no choice of, such as `lattice`, where they say what it has anyway."""
    kept = dict(typed)
    for key, only_value in game.fixed_keys.items():
        if key in typed and _is_spelling_of(typed[key], only_value):
            del kept[key]
    return kept


def _is_spelling_of(typed: Any, value: str | float) -> bool:
    if not isinstance(typed, str | int | float):
        return False
    if isinstance(value, str):
        return parsing.word(typed) == value
    return parsing.word(typed) in (value, f"{value:g}", str(value))
