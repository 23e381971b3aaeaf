"""One of pydantic's errors as one line: the key, what is wrong, and the likely fix."""

import difflib
import re
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

OTHER_NAMES = {  # words from other programs; a game adds those for its parameters
    "size": ("l", "lattice", "width"),
    "rounds": ("t", "time", "steps", "mcs", "sweeps"),
    "seeds": ("runs", "replicates", "repeats"),
    "kind": ("type",),
    "caption": ("title", "description"),
    "against": ("x",),
    "sequential": ("asynchronous", "async", "random sequential", "random_sequential"),
    "synchronous": ("parallel", "sync"),
    "device": ("gpu", "backend"),
    "gpu": ("cuda", "cuda:0", "gpu:0", "nvidia"),
}
NOT_KEYS = "should be keys with values, as in {key: value}"
PLAIN_MESSAGES = {  # by pydantic's type of error
    "missing": "is missing",
    "model_type": NOT_KEYS,
    "model_attributes_type": NOT_KEYS,
    "list_type": "should be a list, as in [1, 2], or with a - before each item",
    "string_type": "should be text; put it in quotes",
    "float_type": "should be one number",
    "float_parsing": "should be a number",
    "int_type": "should be one whole number",
    "int_parsing": "should be a whole number",
}
PYDANTIC_OPENING = re.compile(r"^(Value error, |Input |List |Tuple |String |Value )")
BEGINS_WITH_KEY = re.compile(r"[\w.\[\]]+: |.*: unknown key")  # as the message of a check of several keys does

Fault = Mapping[str, Any]  # one of `ValidationError.errors()`


def likely(
    typed: Any, choices: Collection[str], other_names: Mapping[str, Collection[str]] = OTHER_NAMES
) -> str | None:
    """Return the choice that was probably meant: one for which this is another name, or else one spelt much like it."""
    word = str(typed)[:100].strip().lower()
    for choice in choices:
        if word in other_names.get(choice, ()):
            return choice
    alike = difflib.get_close_matches(word, choices, n=1, cutoff=0.7)
    return alike[0] if alike else None


def did_you_mean(typed: Any, choices: Collection[str]) -> str:
    """Return the end of a message that names the likely choice, or nothing if there is none."""
    meant = likely(typed, choices)
    return f"; did you mean {meant}?" if meant else ""


def explain(fault: Fault, typed: Any) -> str:
    """Return the line for one fault. `typed` is all that was validated."""
    path = _key_path(fault["loc"], typed)
    problem = _problem(fault)
    if not path:
        return problem
    if BEGINS_WITH_KEY.match(problem):
        return f"{path}.{problem}"
    return f"{path}: {problem}"


def _key_path(location: tuple[int | str, ...], typed: Any) -> str:
    """Spell a location as in products[0].size. One value that was typed in place of a list gets no index."""
    path = ""
    for step in location:
        if isinstance(step, str):
            path += f".{step}"
            typed = typed.get(step) if isinstance(typed, Mapping) else None
        elif isinstance(typed, list | tuple) and step < len(typed):
            path += f"[{step}]"
            typed = typed[step]
    return path.lstrip(".")


def _problem(fault: Fault) -> str:
    value = fault["input"]
    if value is None:
        return "has no value"
    problem = PLAIN_MESSAGES.get(fault["type"]) or _without_jargon(fault["msg"])
    if _can_be_quoted(value):
        on_one_line = " ".join(str(value)[:60].split())
        problem += f" (got {on_one_line or 'no text'})"
    if fault["type"] == "literal_error" and isinstance(value, str):
        problem += _advice_on_choice(value, fault["ctx"]["expected"])
    return problem


def _without_jargon(message: str) -> str:
    return PYDANTIC_OPENING.sub("", message).replace(" after validation", "")


def _can_be_quoted(value: Any) -> bool:
    if isinstance(value, int):
        return abs(value) < 10**60
    return isinstance(value, str | float | np.generic)


def _advice_on_choice(typed: str, quoted_choices: str) -> str:
    if "," in typed:
        return "; a list has brackets, as in [one, other]"
    choices = re.findall(r"'(.*?)'", quoted_choices)
    return did_you_mean(typed, choices)
