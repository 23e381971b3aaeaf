"""The values that users give, as pydantic types with their limits. The API, the command line and studies share them."""

import difflib
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping
from decimal import Decimal, InvalidOperation
from typing import Annotated, Any, TypeVar

import numpy as np
from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator

from spatialpgg.model import parameters
from spatialpgg.refusal import Refusal

MOST_SIZE = 50_000
MOST_ROUNDS = 10**9
MOST_RUNS = 100_000  # in one call
MOST_VALUE = 1e6  # of r, α, Δ and K; payoffs then stay far inside 32-bit floats


def _number(value: Any) -> Any:
    if isinstance(value, np.generic) or getattr(value, "ndim", None) == 0:
        value = value.item()
    if isinstance(value, bool):
        raise ValueError("should be a number")
    if isinstance(value, str) and re.fullmatch(r"\s*-?\d+,\d+\s*", value):
        raise ValueError("should be a number with no comma; the decimal mark is a point")
    return value


def _whole(value: Any) -> Any:
    """YAML reads 1e7 as text. Decimal keeps every digit of a long seed, which float would not."""
    value = _number(value)
    try:
        exact = Decimal(value) if isinstance(value, str) else None
    except InvalidOperation:
        return value
    return (
        int(exact)
        if exact is not None and exact.is_finite() and exact.adjusted() < 30 and exact == int(exact)
        else value
    )


def _word(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


def _reading(value: str) -> str:
    if value not in parameters.READINGS:
        witnesses, decays = ", ".join(parameters.WITNESSES), ", ".join(parameters.DECAYS)
        raise ValueError(f"should be WITNESSES/DECAY, with one of {witnesses}, and one of {decays}")
    return value


def _name(text: str) -> str:
    text = unicodedata.normalize("NFC", text.strip())
    if not re.fullmatch(r"\w([\w .+-]{0,58}[\w+-])?", text):
        raise ValueError("should be at most 60 letters, digits, spaces and _ . + -, and begin with a letter or digit")
    return text


def is_sequence(value: Any) -> bool:
    return (
        isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping) and getattr(value, "ndim", 1) > 0
    )


def _listed(value: Any) -> Any:
    return list(value) if is_sequence(value) else [value]


def _distinct(values: list) -> list:
    if repeated := [value for value, count in Counter(values).items() if count > 1]:
        raise ValueError(f"holds {repeated[0]} twice")
    return values


Item = TypeVar("Item")
WORD, NUMBER, WHOLE = BeforeValidator(_word), BeforeValidator(_number), BeforeValidator(_whole)
NO_MINUS_ZERO = AfterValidator(abs)

Number = Annotated[float, Field(ge=0, le=MOST_VALUE, allow_inf_nan=False), NUMBER, NO_MINUS_ZERO]
Positive = Annotated[float, Field(gt=0, le=MOST_VALUE, allow_inf_nan=False), NUMBER]
Size = Annotated[int, Field(ge=3, le=MOST_SIZE), WHOLE]  # below 3 a site has no four distinct neighbours
Round = Annotated[int, Field(ge=0, le=MOST_ROUNDS), WHOLE]
Seed = Annotated[int, Field(ge=0, le=2**63 - 1), WHOLE]
Name = Annotated[str, BeforeValidator(lambda name: str(name) if type(name) is int else name), AfterValidator(_name)]
Seeds = Annotated[int, Field(ge=1, le=10_000), WHOLE]
Several = Annotated[
    list[Item], Field(min_length=1, max_length=MOST_RUNS), BeforeValidator(_listed), AfterValidator(_distinct)
]
Snapshots = Annotated[list[Round], BeforeValidator(_listed), AfterValidator(lambda rounds: sorted(set(rounds)))]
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
                close = difflib.get_close_matches(str(key).lower(), cls.model_fields, 1)
                advice = f"did you mean {close[0]}?" if close else f"the keys are {', '.join(cls.model_fields)}"
                raise ValueError(f"{key}: unknown key; {advice}")
        return given


Checked = TypeVar("Checked", bound=BaseModel)


def checked(model: type[Checked], given: Any, hidden: Iterable[str] = ()) -> Checked:
    """Validate, or refuse with a line for each bad key. `hidden` are the tags of unions, which are not keys."""
    try:
        return model.model_validate(given)
    except ValidationError as error:
        raise Refusal("\n".join(_explain(fault, set(hidden)) for fault in error.errors()[:10])) from None


def _explain(fault: Mapping[str, Any], hidden: set[str]) -> str:
    where = fault["loc"]
    keys = [
        part
        for before, part in zip((None, *where), where, strict=False)
        if not (isinstance(before, int) and part in hidden)
    ]
    path = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in keys).lstrip(".")
    message = re.sub(r"^(Value error, |Input |List |Tuple |String )", "", fault["msg"]).replace(" after validation", "")
    if fault["type"] == "missing":
        message = "is missing"
    elif fault["type"].startswith("union_tag"):
        context = fault["ctx"]
        choice = (
            f"should be one of {context['expected_tags']} (got {context['tag']})" if "tag" in context else "is missing"
        )
        message = context["discriminator"].strip("'") + f": {choice}"
    elif isinstance(fault["input"], str | int | float | np.generic | None):
        message += f" (got {str(fault['input'])[:60]})"
    if re.match(r"[^\s:]+: ", message):  # a check of several keys names the one at fault
        return f"{path}.{message}".lstrip(".")
    return f"{path}: {message}".removeprefix(": ")
