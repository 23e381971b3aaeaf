"""`Keys`, the base of every model that users fill in, and `checked`, which turns its errors into a Refusal."""

from collections.abc import Callable, Collection, Mapping
from typing import Any, Self, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, ValidationError, ValidationInfo, model_validator

from spatialpgg.errors import Refusal
from spatialpgg.inputs.validation_errors import OTHER_NAMES, explain, likely

MOST_FAULTS = 10  # in one Refusal

Typed = dict[str, Any]  # keys with their values as a user gave them, not yet checked
Model = TypeVar("Model", bound=BaseModel)


class Keys(BaseModel):
    """A mapping with a fixed set of keys. Each field is a key, and the docstring below it goes into the manual.

    The `context` of some methods is what the caller of `checked` passed. See `spatialpgg.games.keys` for its use.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", use_attribute_docstrings=True, defer_build=True)

    def check(self) -> None:
        """Check that the keys fit together, once each is valid alone. Raise a ValueError that begins with the key."""

    @model_validator(mode="wrap")
    @classmethod
    def _read_and_check(cls, typed: Any, build: Callable[[Any], Self], info: ValidationInfo) -> Self:
        if not isinstance(typed, Mapping):
            return build(typed)  # which says that it should be keys with values
        keys = cls.read(dict(typed), build, info.context)
        keys.check()
        return keys

    @classmethod
    def read(cls, typed: Typed, build: Callable[[Typed], Self], context: Any) -> Self:
        """Return the model for what was typed. `build` is pydantic's own check of each field."""
        cls.refuse_unknown_keys(typed, context)
        return build(typed)

    @classmethod
    def known_keys(cls, context: Any) -> dict[str, Collection[str]]:
        """Return each key that it takes, with the words that a user might type in its place."""
        return {name: OTHER_NAMES.get(name, ()) for name in cls.model_fields}

    @classmethod
    def inner_models(cls) -> list[tuple[str, type["Keys"]]]:
        """Return each key that holds keys of its own, or a list of such, with their model."""
        inner = []
        for name, field in cls.model_fields.items():
            for model in _models_in(field.annotation):
                inner.append((name, model))
        return inner

    @classmethod
    def refuse_unknown_keys(cls, typed: Typed, context: Any) -> None:
        known = cls.known_keys(context)
        for key in typed:
            if key not in known:
                raise ValueError(f"{str(key)[:60]}: unknown key; {cls._advice_on(key, context)}")

    @classmethod
    def _advice_on(cls, key: str, context: Any) -> str:
        known = cls.known_keys(context)
        meant = likely(key, known, other_names=known)
        if key == "seed" and meant == "seeds":
            return "seeds is the number of runs, and the study's seed stands beside its name"
        home = cls._way_to(key, context)
        if home:
            return f"it belongs in {'.'.join(home)}"
        if meant:
            return f"did you mean {meant}?"
        return f"the keys are {', '.join(known)}"

    @classmethod
    def _way_to(cls, key: str, context: Any) -> list[str]:
        """Return the keys that lead down to the first inner model which takes `key`, if there is one."""
        for name, model in cls.inner_models():
            if key in model.known_keys(context):
                return [name]
            further = model._way_to(key, context)
            if further:
                return [name, *further]
        return []


def _models_in(annotation: Any) -> list[type[Keys]]:
    """Return the models within a type such as `list[Stage] | None`."""
    if isinstance(annotation, type) and issubclass(annotation, Keys):
        return [annotation]
    models = []
    for part in get_args(annotation):
        models += _models_in(part)
    return models


def checked(model: type[Model], typed: Any, context: Any = None) -> Model:
    """Return the model for what was typed, or raise a Refusal with a line for each bad key."""
    try:
        return model.model_validate(typed, context=context)
    except ValidationError as error:
        # A default that follows from other keys is not worked out after a fault. That is no fault of its own.
        faults = [fault for fault in error.errors() if fault["type"] != "default_factory_not_called"]
        lines = [explain(fault, typed) for fault in faults[:MOST_FAULTS]]
        raise Refusal("\n".join(lines)) from None
