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
}
NOT_KEYS = "should be keys with values, as in {key: value}"
PLAINLY = {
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


def likely(typed: Any, choices: Collection[str], other_names: Mapping[str, Any] = OTHER_NAMES) -> str | None:
    word = str(typed)[:100].strip().lower()
    meant = [choice for choice in choices if word in other_names.get(choice, ())]
    return next(iter(meant or difflib.get_close_matches(word, choices, 1, cutoff=0.7)), None)


def explain(fault: Mapping[str, Any], given: Any, hidden: Collection[str]) -> str:
    path = _path(fault["loc"], given, hidden)
    message = _choice_of_kind(fault) if fault["type"].startswith("union_tag") else _problem(fault)
    if re.match(r"[\w.\[\]]+: |.*: unknown key", message):  # a check of several keys names one
        return f"{path}.{message}".lstrip(".")
    return f"{path}: {message}".removeprefix(": ")


def _path(where: tuple[int | str, ...], given: Any, hidden: Collection[str]) -> str:
    """One value that stands for a list has no index."""
    path = ""
    for before, part in zip((None, *where), where, strict=False):
        if isinstance(part, int):
            if isinstance(given, list | tuple) and part < len(given):
                path, given = f"{path}[{part}]", given[part]
        elif not (isinstance(before, int) and part in hidden and _is_tag(part, given)):
            path, given = f"{path}.{part}", given.get(part) if isinstance(given, Mapping) else None
    return path.lstrip(".")


def _is_tag(part: str, given: Any) -> bool:
    """`snapshots` is both a kind and a key."""
    return isinstance(given, Mapping) and str(given.get("kind")).strip().lower() == part


def _problem(fault: Mapping[str, Any]) -> str:
    value, kind = fault["input"], fault["type"]
    if value is None:
        return "has no value"
    message = re.sub(r"^(Value error, |Input |List |Tuple |String |Value )", "", fault["msg"])
    message = PLAINLY.get(kind, message.replace(" after validation", ""))
    if isinstance(value, str | float | np.generic) or (isinstance(value, int) and abs(value) < 10**60):
        message += f" (got {' '.join(str(value)[:60].split()) or 'no text'})"
    if kind == "literal_error" and isinstance(value, str):
        several = "; a list has brackets, as in [one, other]" if "," in value else ""
        message += several or _guess(value, fault["ctx"]["expected"])
    return message


def _choice_of_kind(fault: Mapping[str, Any]) -> str:
    context = fault["ctx"]
    key = context["discriminator"].strip("'")
    if "tag" in context:
        tag, choices = context["tag"][:60], context["expected_tags"]
        return f"{key}: should be one of {choices} (got {tag}){_guess(tag, choices)}"
    misspelt = [other for other in fault["input"] if likely(other, [key])]
    return f"{misspelt[0]}: unknown key; did you mean {key}?" if misspelt else f"{key}: is missing"


def _guess(typed: str, quoted_choices: str) -> str:
    meant = likely(typed, re.findall(r"'(.*?)'", quoted_choices))
    return f"; did you mean {meant}?" if meant else ""
