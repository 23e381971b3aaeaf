"""Reads YAML or JSON strictly. Every value stays the text that was typed, and `values` gives it a type.

So YAML's own guesses never apply: 010 is not 8, 1:30 is not 90, `no` is not false, and the name 1.10 keeps its zero.
"""

import json
import re
from collections.abc import Container
from contextlib import suppress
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


def read_keys(path: Path, fractional: Container[str]) -> dict[str, Any]:
    """Raises a Refusal that names the file and the line. The values of `fractional` keys need not be whole."""
    try:
        with path.open(encoding="utf-8-sig") as file:
            keys = parsed(file.read(MOST_CHARACTERS + 1), fractional)
    except OSError as error:
        raise Refusal(f"{path}: cannot be read: {error.strerror}") from None
    except UnicodeDecodeError:
        raise Refusal(f"{path}: is not UTF-8 text; save it with that encoding") from None
    except Refusal as refusal:
        raise Refusal(f"{path}: {refusal}") from None
    if not isinstance(keys, dict):
        raise Refusal(f"{path}: {'is empty' if keys is None else 'holds no keys'}; write lines such as `name: mine`")
    return keys


def parsed(text: str, fractional: Container[str]) -> Any:
    """Mappings, lists, text and None."""
    if len(text) > MOST_CHARACTERS:
        raise Refusal(f"is too large; a file has at most {MOST_CHARACTERS:,} characters")
    with suppress(ValueError, RecursionError):
        json.loads(text)
        text = text.replace("\t", " ")  # JSON allows tabs, and only between values
    try:
        root = yaml.compose(text, yaml.SafeLoader)
    except yaml.YAMLError as error:
        raise Refusal(str(error).replace('in "<unicode string>", ', "at ")) from None
    except RecursionError:
        raise Refusal("is nested too deeply") from None
    return root and _Reader(fractional).value(root, "", 1)


class _Reader:
    def __init__(self, fractional: Container[str]) -> None:
        self.fractional, self.entries = fractional, 0

    def value(self, node: Node, key: str, depth: int) -> Any:
        self.entries += 1
        if depth > MOST_DEPTH:
            raise _at(node, f"is nested too deeply, or is an alias inside itself; at most {MOST_DEPTH} levels are read")
        if self.entries > MOST_ENTRIES:
            raise _at(node, f"a file has at most {MOST_ENTRIES:,} keys and values, with aliases written out")
        if not re.fullmatch(f"{TAG}(str|int|float|bool|null|timestamp|value|seq|map)", node.tag):
            raise _at(node, "a ! begins a YAML tag, and none is read; put the text in quotes")
        if isinstance(node, MappingNode):
            return self._mapping(node, depth + 1)
        if isinstance(node, SequenceNode):
            _check_commas(node, key, key in self.fractional or (key == "range" and len(node.value) > 2))
            return [self.value(item, key, depth + 1) for item in node.value]
        text = node.value.encode("utf-16", "surrogatepass").decode("utf-16", "replace")  # JSON's escapes come in pairs
        return None if node.tag == f"{TAG}null" else text

    def _mapping(self, node: MappingNode, depth: int) -> dict[str, Any]:
        """Keys that come in by a merge may be set again."""
        merged, own, seen, before = dict[str, Any](), {}, dict[str, Node](), None
        for key, value in node.value:
            if not isinstance(key, ScalarNode):
                raise _at(key, "a key should be one word; put text that begins with a bracket in quotes")
            if before and _touch(before, key) and key.value[:1].isdigit():
                raise _at(key, f"{before.value},{key.value} has a comma; the decimal mark is a point")
            if (first := seen.setdefault(key.value, key)) is not key:
                raise _at(key, f"{key.value}: is repeated from line {first.start_mark.line + 1}; keep one")
            before, content = value, self.value(value, key.value, depth)
            if key.tag != f"{TAG}merge":
                own[self.value(key, "", depth)] = content
                continue
            for source in content if isinstance(content, list) else [content]:
                if not isinstance(source, dict):
                    raise _at(key, "<< takes the keys of an alias, as in `<<: *shared`")
                merged = source | merged
        return merged | own


def _check_commas(sequence: SequenceNode, key: str, decimals: bool) -> None:
    """[0,5] may be 0.5. [0,5,10] and [0.1,0.2] can only be lists, and so can a pair where 0.5 could not stand."""
    groups: list[list[str]] = []  # of items with no space between them
    for before, item in zip([None, *sequence.value], sequence.value, strict=False):
        if _touch(before, item):
            groups[-1].append(item.value)
        elif isinstance(item, ScalarNode):
            groups.append([item.value])
    for group in groups:
        if advice := comma_advice(",".join(group), decimals, alone=len(groups) == 1):
            raise _at(sequence, f"{key}: {advice}")


def _touch(first: Node | None, second: Node) -> bool:
    """Two bare values with nothing but a comma between them."""
    bare = all(isinstance(node, ScalarNode) and node.style is None for node in (first, second))
    return bare and first is not None and first.end_mark.index + 1 == second.start_mark.index


def _at(node: Node, problem: str) -> Refusal:
    return Refusal(f"line {node.start_mark.line + 1}: {problem}")
