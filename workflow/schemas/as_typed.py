"""The schema of a study as users type it. pydantic's own describes the values after they have been read."""

from typing import Any

from any_game import Schema

NUMBER_AS_TEXT = r"^[-+]?[0-9_.]+([eE][-+]?[0-9]+)?$"  # to YAML 1.1, 1e7 is no number
END_OF_GRID = {"type": ["number", "string"], "pattern": NUMBER_AS_TEXT}
GRID = {
    "description": "Evenly spaced values, with both ends.",
    "type": "object",
    "properties": dict.fromkeys(("from", "to", "step"), END_OF_GRID),
    "required": ["from", "to", "step"],
    "additionalProperties": False,
}
ANNOTATIONS = ("description", "default")


def as_typed(study: Schema) -> Schema:
    """A study without products has the paper's, so only its name is required."""
    models = {name: _typed(model) for name, model in study["$defs"].items()}
    return _typed(study) | {"required": ["name"], "$defs": models | {"Grid": GRID}}


def _typed(part: Any) -> Any:
    if not isinstance(part, dict):
        return part
    part = {key: value for key, value in part.items() if key != "title" and value is not None}
    if "discriminator" in part:
        return _by_kind(part["discriminator"]["mapping"])
    if "properties" in part:
        part["properties"] = {name: _typed(about) for name, about in part["properties"].items()}
    for key in ("items", "additionalProperties"):
        if key in part:
            part[key] = _typed(part[key])
    if "anyOf" in part:
        part["anyOf"] = [_typed(each) for each in part["anyOf"] if each.get("type") != "null"]

    if part.get("type") == "array" and "items" in part:
        return _list_or_one(part)
    if part.get("type") in ("number", "integer"):
        return part | {"type": [part["type"], "string"], "pattern": NUMBER_AS_TEXT}
    if part.get("type") == "string":  # a name may be a number
        return part | {"type": ["string", "number"]}
    return part


def _by_kind(models: dict[str, str]) -> Schema:
    """Let the kind pick a product's keys, so that an editor offers and complains of those alone."""
    cases = []
    for kind, model in models.items():
        is_of_kind = {"properties": {"kind": {"const": kind}}, "required": ["kind"]}
        cases.append({"if": is_of_kind, "then": {"$ref": model}})
    kinds = {"enum": list(models), "description": "What it is."}
    return {"type": "object", "properties": {"kind": kinds}, "required": ["kind"], "allOf": cases}


def _list_or_one(listed: Schema) -> Schema:
    """Where a list may stand, so may one value, or a grid of numbers."""
    annotations = {key: listed[key] for key in ANNOTATIONS if key in listed}
    forms = [{key: value for key, value in listed.items() if key not in ANNOTATIONS}]
    if listed.get("minItems", 0) <= 1:
        forms.append(listed["items"])
    if listed["items"].get("pattern") == NUMBER_AS_TEXT:
        forms.append({"$ref": "#/$defs/Grid"})
    return annotations | {"anyOf": forms}
