"""A game's parameters and options as checked keys, for `simulate` and for the products of a study."""

from collections.abc import Iterable, Mapping
from functools import lru_cache, partial
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import AfterValidator, BeforeValidator, ConfigDict, Field, create_model, model_validator
from pydantic.fields import FieldInfo

from spatialpgg.errors import Refusal
from spatialpgg.games import attachments
from spatialpgg.games.own.description import LATTICE, OF_THE_UPDATE
from spatialpgg.games.registry import DEFAULT_GAME
from spatialpgg.inputs import parsing, values
from spatialpgg.inputs.values import WHOLE, Keys, Number, Positive, Several, Signed
from spatialpgg.model.description import Option, Parameter
from spatialpgg.model.game import Game
from spatialpgg.model.lattices import GRAPH

Fields = dict[str, tuple[Any, Any]]  # each with its type, and its default or Field
OF_OWN_GAMES = DEFAULT_GAME.fixed_keys  # and what the paper's game has for each


class OfGame(Keys):
    """Keys of which some depend on the game. A class itself takes none of those; `for_game` makes one that does."""

    model_config = ConfigDict(defer_build=True)
    GAME: ClassVar[Game] = DEFAULT_GAME

    @classmethod
    def game_keys(cls, game: Game) -> Fields:
        """Further keys; and the type and default of those that the class itself only describes."""
        return {}

    @classmethod
    def for_game(cls, game: Game) -> type[Self]:
        return _model(cls, game)

    @model_validator(mode="before")
    @classmethod
    def _no_other_keys(cls, given: Any) -> Any:
        given = with_plain_names(given) if isinstance(given, Mapping) else given
        for key in given if isinstance(given, Mapping) else ():
            if key not in cls.model_fields and (why := _why_not(cls.GAME, key)):
                raise ValueError(f"{key}: {why}")
        return cls.check_keys(given)


@lru_cache(maxsize=512)
def _model(base: type[OfGame], game: Game) -> Any:
    fields: dict[str, Any] = {}
    for name, (kind, default) in base.game_keys(game).items():
        if name in base.model_fields:
            kind = Annotated[kind, Field(description=base.model_fields[name].description)]
        fields[name] = kind, default
    own_keys: Any = {"__module__": base.__module__, "__doc__": base.__doc__, "__base__": base}
    # It has no source, and the search for one would slow down every job.
    model = create_model(base.__name__, __cls_kwargs__={"use_attribute_docstrings": False}, **own_keys, **fields)
    model.GAME = game
    return model


def _why_not(game: Game, key: str) -> str | None:
    """For a key that other games have."""
    if key in game.fixed_keys:
        return "only a game of your own has a choice of it; give game too"
    if key in (*DEFAULT_GAME.choices, *DEFAULT_GAME.axes, *OF_THE_UPDATE) and key not in game.conditions:
        owner = "the update that this game replaces" if key in OF_THE_UPDATE else "the paper's game"
        return f"belongs to {owner}, and does not apply; this game's parameters are {', '.join(game.axes) or 'none'}"
    return None


def with_plain_names(given: Mapping[Any, Any]) -> dict[Any, Any]:
    """A letter such as µ can be typed in two ways."""
    plain = {}
    for key, value in given.items():
        name = parsing.plain_letters(key)
        if name in plain:
            raise Refusal(f"{name}: is given twice, in two spellings of one letter; keep one")
        plain[name] = value
    return plain


def without_usual(given: Mapping[str, Any], game: Game) -> dict[str, Any]:
    """Less the lattice, rule and mutation that a game has no choice of, where they are what it has anyway."""

    def is_usual(key: str) -> bool:
        typed = parsing.word(given[key])
        return isinstance(typed, str | int | float) and typed in (
            OF_OWN_GAMES[key],
            *["0", "0.0"] * (key == "mutation"),
        )

    fixed = [key for key in game.fixed_keys if key in given and is_usual(key)]
    return {key: value for key, value in given.items() if key not in fixed}


def one_of(*words: str) -> Any:
    return Annotated[Literal[words], BeforeValidator(lambda typed: parsing.named(typed, words))]


def keys_for(game: Game, names: Iterable[str], form: Literal["one", "several", "optional"] = "one") -> Fields:
    """Some of the game's parameters and options. With the last two forms each is None by default."""
    fields: Fields = {}
    for name in names:
        option = {each.name: each for each in (game.variant, *game.options)}.get(name)
        kind, default, other_names = _option(option) if option else _parameter(game.parameters[name])
        meaning = game.conditions[name]
        about = (
            meaning[0].upper() + meaning[1:] + (f"; `{default}` if left out." if form == "several" and default else ".")
        )
        field = partial(Field, description=about, json_schema_extra={"other_names": other_names})
        if form == "one":
            fields[name] = kind, field(... if default is None else default)
        else:
            fields[name] = (Several[kind] if form == "several" else kind) | None, field(None)  # type: ignore[valid-type]
    return fields


def identity(game: Game) -> Fields:
    return {key: (str, text) for key, text in game.identity.items()}


def required(fields: Fields) -> Fields:
    def anew(field: FieldInfo) -> Any:
        return Field(description=field.description, json_schema_extra=field.json_schema_extra)

    return {name: (kind, anew(field)) for name, (kind, field) in fields.items()}


def number(parameter: Parameter) -> Any:
    kind = Signed if parameter.signed else Positive if parameter.positive else Number
    return Annotated[kind, Field(le=parameter.highest)]


def _parameter(parameter: Parameter) -> tuple[Any, Any, Any]:
    return number(parameter), parameter.default, list(parameter.other_names)


def _option(option: Option) -> tuple[Any, Any, Any]:
    def known(value: str) -> str:
        if value not in option.choices and not (option is LATTICE and GRAPH.fullmatch(value)):
            raise ValueError(f"should be {option.form}")
        return value

    described = Annotated[
        str, values.WORD, AfterValidator(known), Field(json_schema_extra={"enum": list(option.choices)})
    ]
    return described if option.form else one_of(*option.choices), option.choices[0], list(option.other_names)


def start_name(game: Game) -> Any:
    def checked(typed: str) -> str:
        return typed if attachments.ARRAY.fullmatch(typed) else game.spell_start(typed)

    return Annotated[str, AfterValidator(checked)]


def axis(game: Game) -> Any:
    return one_of(*game.axes or ("none",))


def is_several(typed: Any) -> bool:
    """Whether it is a grid, or a list of more than one."""
    return isinstance(typed, Mapping) or (isinstance(typed, list) and len(typed) > 1)


def size(game: Game) -> Any:
    """That of a graph is the number of its sites."""
    return Annotated[int, Field(ge=game.sizes[0], le=game.sizes[-1]), WHOLE]


def observable(game: Game) -> Any:
    short = game.short_names
    by_short_name = BeforeValidator(lambda typed: short.get(str(parsing.named(typed, short)), typed))
    return Annotated[one_of(*game.observables), by_short_name]
