"""The values that users give, as pydantic types with their limits. The API, the command line and studies share them."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from typing import Annotated, Any, TypeVar, get_args, get_origin

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator

from spatialpgg import as_typed, faults
from spatialpgg.as_typed import is_sequence as is_sequence
from spatialpgg.model import parameters
from spatialpgg.refusal import Refusal

MOST_SIZE = 50_000
MOST_ROUNDS = 10**9
MOST_RUNS = as_typed.MOST_IN_LIST  # in one call
MOST_VALUE = 1e6  # of r, α, Δ and K; payoffs then stay far inside 32-bit floats
LEAST_POSITIVE = 1e-30  # a K far below this is 0 as a 32-bit float


def _reading(value: str) -> str:
    if value not in parameters.READINGS:
        witnesses, decays = ", ".join(parameters.WITNESSES), ", ".join(parameters.DECAYS)
        raise ValueError(f"should be WITNESSES/DECAY, with one of {witnesses}, and one of {decays}")
    return value


def _not_tiny(value: float) -> float:
    if value < LEAST_POSITIVE:
        raise ValueError(f"should be at least {LEAST_POSITIVE}")
    return value


def _distinct(values: list) -> list:
    if repeated := [value for value, count in Counter(values).items() if count > 1]:
        raise ValueError(f"holds {repeated[0]} twice")
    return values


Item = TypeVar("Item")
WORD, NUMBER, WHOLE = BeforeValidator(as_typed.word), BeforeValidator(as_typed.number), BeforeValidator(as_typed.whole)
NO_MINUS_ZERO = AfterValidator(abs)

Number = Annotated[float, Field(ge=0, le=MOST_VALUE, allow_inf_nan=False), NUMBER, NO_MINUS_ZERO]
Positive = Annotated[float, Field(gt=0, le=MOST_VALUE, allow_inf_nan=False), NUMBER, AfterValidator(_not_tiny)]
Size = Annotated[int, Field(ge=3, le=MOST_SIZE), WHOLE]  # below 3 a site has no four distinct neighbours
Round = Annotated[int, Field(ge=0, le=MOST_ROUNDS), WHOLE]
Seed = Annotated[int, Field(ge=0, le=2**63 - 1), WHOLE]
Name = Annotated[
    str, BeforeValidator(lambda name: str(name) if type(name) is int else name), AfterValidator(as_typed.name)
]
Seeds = Annotated[int, Field(ge=1, le=10_000), WHOLE]
Several = Annotated[
    list[Item], Field(min_length=1, max_length=MOST_RUNS), BeforeValidator(as_typed.listed), AfterValidator(_distinct)
]
Snapshots = Annotated[list[Round], BeforeValidator(as_typed.listed), AfterValidator(lambda rounds: sorted(set(rounds)))]
Punishment = Annotated[parameters.Punishment, WORD]
StartName = Annotated[parameters.StartName, WORD]
EngineName = Annotated[parameters.EngineName, WORD]
Axis = Annotated[parameters.Axis, WORD]
Reading = Annotated[str, WORD, AfterValidator(_reading), Field(json_schema_extra={"enum": list(parameters.READINGS)})]


class Keys(BaseModel):
    """A mapping with a fixed set of keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", use_attribute_docstrings=True)

    @model_validator(mode="before")
    @classmethod
    def _no_other_keys(cls, given: Any) -> Any:
        for key in given if isinstance(given, Mapping) else ():
            if key not in cls.model_fields:
                meant = faults.likely(key, cls.model_fields)
                advice = f"did you mean {meant}?" if meant else f"the keys are {', '.join(cls.model_fields)}"
                if (key, meant) == ("seed", "seeds"):
                    advice = "seeds is the number of runs, and the study's seed stands beside its name"
                raise ValueError(f"{str(key)[:60]}: unknown key; {advice}")
        return _with_lists(cls, given)


def _with_lists(model: type[BaseModel], given: Any) -> Any:
    """One panel, row or product may stand for a list of one."""
    if not isinstance(given, Mapping):
        return given
    lists = _lists_of_mappings(model)
    return {key: [value] if key in lists and isinstance(value, Mapping) else value for key, value in given.items()}


@cache
def _lists_of_mappings(model: type[BaseModel]) -> set[str]:
    def holds_both(parts: list[Any]) -> bool:
        models = any(get_origin(part) is None and isinstance(part, type) and issubclass(part, Keys) for part in parts)
        return models and any(get_origin(part) is list for part in parts)

    return {key for key, field in model.model_fields.items() if holds_both(list(_parts(field.annotation)))}


def _parts(annotation: Any) -> Iterator[Any]:
    yield annotation
    for argument in get_args(annotation):
        yield from _parts(argument)


Checked = TypeVar("Checked", bound=BaseModel)


def checked(model: type[Checked], given: Any, hidden: Iterable[str] = ()) -> Checked:
    """Validate, or refuse with a line for each bad key. `hidden` are the tags of unions, which are not keys."""
    try:
        return model.model_validate(_with_lists(model, given))  # a model's own validators run before that of Keys
    except ValidationError as error:
        causes = [fault for fault in error.errors() if fault["type"] != "default_factory_not_called"]
        raise Refusal("\n".join(faults.explain(fault, given, set(hidden)) for fault in causes[:10])) from None
