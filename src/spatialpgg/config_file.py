"""Reads a study's file strictly. Every value stays the text that was typed, and `spatialpgg.values` gives it a type.

So YAML's own guesses never apply: 010 is not 8, 1:30 is not 90, `no` is not false, and the name 1.10 keeps its zero.
"""

import codecs
import json
from pathlib import Path
from typing import Any

import yaml
from yaml import MappingNode, Node, SequenceNode

from spatialpgg import slips
from spatialpgg.refusal import Refusal

MOST_BYTES = 1_000_000
MOST_ENTRIES = 50_000  # keys, values, lists and mappings, with every alias written out
MOST_DEPTH = 20
TAG = "tag:yaml.org,2002:"


def read_config(path: Path) -> dict[str, Any]:
    """The keys of a YAML or JSON file. Raises a Refusal that names the file and the line."""
    try:
        config = parsed(_text(Path(path)))
        if not isinstance(config, dict):
            found = "is empty" if config is None else "holds no keys"
            raise Refusal(f"{found}; a study begins with lines such as `name: mine` and `products:`")
    except Refusal as refusal:
        raise Refusal(f"{path}: {refusal}") from None
    return config


def parsed(text: str) -> Any:
    """Mappings, lists, text and None."""
    if _is_json(text):
        text = text.replace("\t", " ")  # JSON allows tabs, and only between values
    try:
        root = _Loader(text).get_single_node()
    except yaml.YAMLError as error:
        raise Refusal(slips.in_syntax(text, error)) from None
    return root and _value(root, "")


def _text(path: Path) -> str:
    """Only UTF-8, since Snakemake opens the file too and knows nothing else."""
    try:
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise Refusal(f"cannot be read: {error.strerror}") from None
    if len(data) > MOST_BYTES:
        raise Refusal(f"is too large; a config has at most {MOST_BYTES:,} bytes")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) or b"\0" in data:
        raise Refusal("is UTF-16 (Notepad's `Unicode`), or not text; save it with the encoding UTF-8")
    try:
        return data.decode().removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    except UnicodeDecodeError as error:
        line = len(data[: error.start + 1].splitlines())
        raise Refusal(f"line {line}: is in an encoding such as Latin-1; save the file as UTF-8") from None


def _is_json(text: str) -> bool:
    try:
        json.loads(text)
    except (ValueError, RecursionError):
        return False
    return True


class _Loader(yaml.SafeLoader):
    """Stops at the limits while it reads. An alias counts as all that it stands for."""

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self.entries = self.depth = self.deepest = 0
        self.extents: dict[Node | None, tuple[int, int]] = {}  # the entries and the levels of each finished node

    def compose_node(self, parent: Node | None, index: Node | int | None) -> Node:
        event, before, deepest = self.peek_event(), self.entries, self.deepest
        if isinstance(event, yaml.AliasEvent):
            node = super().compose_node(parent, index)
            if node not in self.extents:
                raise slips.at(event, f"the alias *{event.anchor} is inside what it stands for")
            self._count(event, *self.extents[node])
            return node
        if event.tag and event.tag.removeprefix(TAG) not in ("str", "int", "float", "null", "seq", "map"):
            raise slips.at(event, "a ! begins a YAML tag, and a study has none; put the text in quotes")
        self.deepest = 0
        self._count(event, 1, 1)
        self.depth += 1
        node = super().compose_node(parent, index)
        self.depth -= 1
        self.extents[node] = (self.entries - before, self.deepest - self.depth)
        self.deepest = max(deepest, self.deepest)
        return node

    def _count(self, event: yaml.Event, entries: int, levels: int) -> None:
        self.entries += entries
        self.deepest = max(self.deepest, self.depth + levels)
        if self.deepest > MOST_DEPTH:
            raise slips.at(event, f"is nested too deeply; a config has at most {MOST_DEPTH} levels")
        if self.entries > MOST_ENTRIES:
            raise slips.at(event, f"a config has at most {MOST_ENTRIES:,} keys and values, with aliases written out")


def _value(node: Node, key: str) -> Any:
    if isinstance(node, MappingNode):
        return _mapping(node)
    if isinstance(node, SequenceNode):
        slips.check_commas(node, key)
        return [_value(item, key) for item in node.value]
    return None if node.tag == f"{TAG}null" else _scalar(node)


def _scalar(node: Node) -> str:
    try:
        if node.tag != f"{TAG}str" and len(node.value) > 100:
            raise Refusal("the number is too long")
        yaml.constructor.SafeConstructor().construct_object(node)  # Snakemake would stumble over 2024-13-01
        return node.value.encode("utf-16", "surrogatepass").decode("utf-16")  # JSON's escapes come in pairs
    except (ValueError, LookupError, yaml.YAMLError):
        raise slips.at(node, f"YAML cannot read {node.value[:60]!r}; if it is text, put it in quotes") from None


def _mapping(node: MappingNode) -> dict[str, Any]:
    slips.check_keys(node)
    merged: dict[str, Any] = {}
    own = {}
    for key, value in node.value:
        if key.tag != f"{TAG}merge":
            own[_scalar(key)] = _value(value, key.value)
            continue
        for source in value.value if isinstance(value, SequenceNode) else [value]:
            if not isinstance(source, MappingNode):
                raise slips.at(key, "<< takes the keys of an alias, as in `<<: *shared`")
            merged = _mapping(source) | merged
    return merged | own
