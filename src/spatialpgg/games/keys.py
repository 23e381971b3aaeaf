"""A game's parameters and options as checked keys, for `simulate` and for the products of a study."""

from collections.abc import Iterable
from functools import partial
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field, create_model

from spatialpgg.games import DEFAULT_GAME as GAME
from spatialpgg.inputs.values import WORD, Keys, Number, Positive, Several
from spatialpgg.model.game import Parameter
from spatialpgg.model.start_names import spelled


def one_of(*words: str) -> Any:
    return Annotated[Literal[words], WORD]


def keys_for(names: Iterable[str], several: bool = False, required: bool = False) -> Any:
    """A base class with these of the game's keys. With `several` each is a list, by default None."""
    fields: dict[str, Any] = {}
    for name in names:
        kind, default, other_names = _parameter(GAME.parameters[name]) if name in GAME.axes else _option(name)
        meaning = GAME.conditions[name]
        about = meaning[0].upper() + meaning[1:] + (f"; `{default}` if left out." if several and default else ".")
        field = partial(Field, description=about, json_schema_extra={"other_names": other_names})
        if several and not required:
            fields[name] = Several[kind] | None, field(None)  # type: ignore[valid-type]
        else:
            fields[name] = Several[kind] if several else kind, field(... if required or default is None else default)  # type: ignore[valid-type]
    return create_model("GameKeys", __base__=Keys, **fields)


def optional_keys(axes: Iterable[str]) -> Any:
    """A base class with one number, by default None, for each of these parameters."""
    fields: dict[str, Any] = {}
    for name in axes:
        kind, _, other_names = _parameter(GAME.parameters[name])
        about = GAME.conditions[name][0].upper() + GAME.conditions[name][1:] + "."
        fields[name] = kind | None, Field(None, description=about, json_schema_extra={"other_names": other_names})
    return create_model("GameKeys", __base__=Keys, **fields)


def _parameter(parameter: Parameter) -> tuple[Any, Any, Any]:
    kind = Annotated[Positive if parameter.positive else Number, Field(le=parameter.highest)]  # type: ignore[valid-type]
    return kind, parameter.default, list(parameter.other_names)


def _option(name: str) -> tuple[Any, Any, Any]:
    (option,) = (each for each in (GAME.variant, *GAME.options) if each.name == name)

    def known(value: str) -> str:
        if value not in option.choices:
            raise ValueError(f"should be {option.form}")
        return value

    described = Annotated[str, WORD, AfterValidator(known), Field(json_schema_extra={"enum": list(option.choices)})]
    return described if option.form else one_of(*option.choices), option.choices[0], list(option.other_names)


Axis: Any = one_of(*GAME.axes)
StartName: Any = Annotated[str, AfterValidator(lambda typed: spelled(typed, GAME.starts))]
EngineName: Any = one_of(*GAME.engines)
OPTIONS = [option.name for option in GAME.options]
