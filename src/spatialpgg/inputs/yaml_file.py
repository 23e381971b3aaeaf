"""Reads YAML or JSON strictly. Every value stays the text that was typed, and `values` gives it a type.

So YAML's own guesses never apply: 010 is not 8, 1:30 is not 90, `no` is not false, and the name 1.10 keeps its zero.
"""

import json
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import yaml
from yaml import MappingNode, Node, ScalarNode, SequenceNode

from spatialpgg.errors import Refusal
from spatialpgg.inputs.parsing import comma_advice

MOST_CHARACTERS = 1_000_000
MOST_ENTRIES = 50_000  # keys, values, lists and mappings, with every alias written out
MOST_DEPTH = 20
TAG = "tag:yaml.org,2002:"
UNTAGGED = re.compile(f"{TAG}(str|int|float|bool|null|timestamp|value|seq|map)")  # what YAML gives a node by itself

KeyPath = tuple[str, ...]  # the keys that lead to a value
FractionTest = Callable[[KeyPath, int], bool]  # whether a list of this length, at this path, may hold fractions


def _holds_no_fractions(path: KeyPath, length: int) -> bool:
    return False


def read_keys(path: Path, may_hold_fractions: FractionTest = _holds_no_fractions) -> dict[str, Any]:
    """Return the mapping in a file, or raise a Refusal that names the file and the line.

    In a list that may hold fractions, [0,5] is refused, as its comma could be a decimal mark.
    """
    try:
        with path.open(encoding="utf-8-sig") as file:
            text = file.read(MOST_CHARACTERS + 1)
        keys = parse_yaml(text, may_hold_fractions)
    except OSError as error:
        raise Refusal(f"{path}: cannot be read: {error.strerror}") from None
    except UnicodeDecodeError:
        raise Refusal(f"{path}: is not UTF-8 text; save it with that encoding") from None
    except Refusal as refusal:
        raise Refusal(f"{path}: {refusal}") from None
    if not isinstance(keys, dict):
        problem = "is empty" if keys is None else "holds no keys"
        raise Refusal(f"{path}: {problem}; write lines such as `name: mine`")
    return keys


def parse_yaml(text: str, may_hold_fractions: FractionTest) -> Any:
    """Return what the text holds, as mappings, lists, text and None."""
    if len(text) > MOST_CHARACTERS:
        raise Refusal(f"is too large; a file has at most {MOST_CHARACTERS:,} characters")
    if _is_json(text):
        text = text.replace("\t", " ")  # JSON allows tabs, and only between values
    try:
        root = yaml.compose(text, yaml.SafeLoader)
    except yaml.YAMLError as error:
        raise Refusal(str(error).replace('in "<unicode string>", ', "at ")) from None
    except RecursionError:
        raise Refusal("is nested too deeply") from None
    if root is None:
        return None
    return _NodeReader(may_hold_fractions).read(root, path=(), depth=1)


def _is_json(text: str) -> bool:
    try:
        json.loads(text)
    except (ValueError, RecursionError):
        return False
    return True


class _NodeReader:
    """Turns YAML's nodes into plain values. It counts them, as a few aliases can stand for billions."""

    def __init__(self, may_hold_fractions: FractionTest) -> None:
        self.may_hold_fractions = may_hold_fractions
        self.entries = 0

    def read(self, node: Node, path: KeyPath, depth: int) -> Any:
        self.entries += 1
        self._check_is_readable(node, depth)
        if isinstance(node, MappingNode):
            return self._read_mapping(node, path, depth + 1)
        if isinstance(node, SequenceNode):
            self._check_commas(node, path)
            return [self.read(item, path, depth + 1) for item in node.value]
        if node.tag == f"{TAG}null":
            return None
        return node.value.encode("utf-16", "surrogatepass").decode("utf-16", "replace")  # JSON's escapes come in pairs

    def _check_is_readable(self, node: Node, depth: int) -> None:
        if depth > MOST_DEPTH:
            raise _refusal_at(
                node, f"is nested too deeply, or is an alias inside itself; at most {MOST_DEPTH} levels are read"
            )
        if self.entries > MOST_ENTRIES:
            raise _refusal_at(node, f"a file has at most {MOST_ENTRIES:,} keys and values, with aliases written out")
        if not UNTAGGED.fullmatch(node.tag):
            raise _refusal_at(node, "a ! begins a YAML tag, and none is read; put the text in quotes")

    def _read_mapping(self, node: MappingNode, path: KeyPath, depth: int) -> dict[str, Any]:
        """Keys that come in by a merge may be set again."""
        merged: dict[str, Any] = {}
        own = {}
        earlier_keys: dict[str, Node] = {}
        previous_value = None
        for key, value in node.value:
            _check_key(key, previous_value, earlier_keys)
            earlier_keys[key.value] = key
            previous_value = value
            if key.tag == f"{TAG}merge":
                merged = _merged_keys(key, self.read(value, path, depth)) | merged
            else:
                content = self.read(value, (*path, key.value), depth)
                own[self.read(key, path, depth)] = content
        return merged | own

    def _check_commas(self, sequence: SequenceNode, path: KeyPath) -> None:
        """[0,5] may be 0.5. [0,5,10] and [0.1,0.2] can only be lists, and so can a pair where 0.5 could not stand."""
        decimals = self.may_hold_fractions(path, len(sequence.value))
        groups = _groups_without_spaces(sequence)
        for group in groups:
            advice = comma_advice(",".join(group), decimals, alone=len(groups) == 1)
            if advice:
                key = path[-1] if path else ""
                raise _refusal_at(sequence, f"{key}: {advice}")


def _check_key(key: Node, previous_value: Node | None, earlier_keys: dict[str, Node]) -> None:
    if not isinstance(key, ScalarNode):
        raise _refusal_at(key, "a key should be one word; put text that begins with a bracket in quotes")
    if previous_value and _are_touching(previous_value, key) and key.value[:1].isdigit():  # as in {noise: 0,5}
        raise _refusal_at(key, f"{previous_value.value},{key.value} has a comma; the decimal mark is a point")
    first = earlier_keys.get(key.value, key)
    if first is not key:
        raise _refusal_at(key, f"{key.value}: is repeated from line {first.start_mark.line + 1}; keep one")


def _merged_keys(key: Node, content: Any) -> dict[str, Any]:
    """Return the keys that `<<` brings in. Of several aliases, the first that has a key counts."""
    sources = content if isinstance(content, list) else [content]
    merged: dict[str, Any] = {}
    for source in sources:
        if not isinstance(source, dict):
            raise _refusal_at(key, "<< takes the keys of an alias, as in `<<: *shared`")
        merged = source | merged
    return merged


def _groups_without_spaces(sequence: SequenceNode) -> list[list[str]]:
    """Return a list's values, with those in one group that have only a comma between them."""
    groups: list[list[str]] = []
    previous = None
    for item in sequence.value:
        if previous and _are_touching(previous, item):
            groups[-1].append(item.value)
        elif isinstance(item, ScalarNode):
            groups.append([item.value])
        previous = item
    return groups


def _are_touching(first: Node, second: Node) -> bool:
    """Whether they are two bare values with nothing but a comma between them."""
    are_bare = all(isinstance(node, ScalarNode) and node.style is None for node in (first, second))
    return are_bare and first.end_mark.index + 1 == second.start_mark.index


def _refusal_at(node: Node, problem: str) -> Refusal:
    return Refusal(f"line {node.start_mark.line + 1}: {problem}")
