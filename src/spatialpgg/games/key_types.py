"""The types of the keys whose allowed values depend on the game, for the fields of a `spatialpgg.games.keys.OfGame`.

A field reads `size: Size` or `engine: EngineName = default_from(...)`. The JSON schema shows each for the paper's game.
"""

from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field, PlainValidator, TypeAdapter, ValidationInfo

from spatialpgg.games import attachments
from spatialpgg.games.observable_formulas import spelled_observable
from spatialpgg.games.own.description import LATTICE
from spatialpgg.games.registry import DEFAULT_GAME
from spatialpgg.inputs import parsing
from spatialpgg.inputs.values import WHOLE, WORD, Number, Signed, one_of
from spatialpgg.model.description import Option, Parameter
from spatialpgg.model.game import Game
from spatialpgg.model.lattices import sites_in_graph


def checked_as(type_for: Callable[[Game], Any]) -> PlainValidator:
    """Return the part of an Annotated type that checks a value as one of `type_for(game)`."""

    @lru_cache(maxsize=64)
    def adapter_for(game: Game) -> TypeAdapter:
        return TypeAdapter(type_for(game))

    def checked(typed: Any, info: ValidationInfo) -> Any:
        return adapter_for(info.context or DEFAULT_GAME).validate_python(typed)

    return PlainValidator(checked, json_schema_input_type=type_for(DEFAULT_GAME))


def among(words_for: Callable[[Game], Iterable[str]]) -> PlainValidator:
    """Return the part of an Annotated type that takes one of `words_for(game)`, in any letter case."""
    return checked_as(lambda game: one_of(*words_for(game)))


def default_from(default_for: Callable[[Game], Any]) -> Any:
    """Return the default of a field, which is `default_for(game)`."""
    return Field(
        default_factory=lambda fields: default_for(fields["game"]),
        json_schema_extra={"default": default_for(DEFAULT_GAME)},
    )


def parameter_type(parameter: Parameter) -> Any:
    highest = Field(le=parameter.highest)
    if parameter.signed:
        return Annotated[Signed, highest]
    return Annotated[Number, highest]


def option_type(option: Option) -> Any:
    def has_no_choice(typed: Any) -> Any:
        if parsing.word(typed) not in option.choices:
            raise ValueError(f"{option.why_no_choice}; leave it out")
        return option.choices[0]

    if option.why_no_choice:
        return Annotated[str, PlainValidator(has_no_choice)]
    if not option.form:
        return one_of(*option.choices)

    def known(choice: str) -> str:
        is_graph = option is LATTICE and sites_in_graph(choice)
        if choice not in option.choices and not is_graph:
            raise ValueError(f"should be {option.form}")
        return choice

    return Annotated[str, WORD, AfterValidator(known), Field(json_schema_extra={"enum": list(option.choices)})]


def _size(game: Game) -> Any:
    return Annotated[int, Field(ge=game.sizes[0], le=game.sizes[-1]), WHOLE]


def _start_name(game: Game) -> Any:
    def spelled(typed: str) -> str:
        if attachments.ARRAY.fullmatch(typed):
            return typed
        return game.spell_start(typed)

    return Annotated[str, AfterValidator(spelled)]


def _observable_name(game: Game) -> Any:
    spelled = BeforeValidator(lambda typed: spelled_observable(game, typed))
    return Annotated[str, Field(examples=list(game.observables)), spelled]


def _trait_name(game: Game) -> Any:
    def refuse(typed: Any) -> None:
        raise ValueError("the game has no traits; leave it out")

    if not game.traits:
        return Annotated[Any, AfterValidator(refuse)]
    return one_of(*game.traits)


Size = Annotated[int, checked_as(_size)]  # that of a graph is the number of its sites
StartName = Annotated[str, checked_as(_start_name)]
ObservableName = Annotated[str, checked_as(_observable_name)]
TraitName = Annotated[str, checked_as(_trait_name)]
EngineName = Annotated[str, among(lambda game: game.engines)]
ParameterName = Annotated[str, among(lambda game: game.axes or ["none"])]  # a Literal needs at least one word
