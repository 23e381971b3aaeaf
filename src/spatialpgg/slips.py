"""The slips that people make in YAML, each named with its line and its likely fix."""

import itertools
import re
import unicodedata
from typing import Any

import yaml
from yaml import MappingNode, Node, ScalarNode, SequenceNode

from spatialpgg.model.parameters import AXES
from spatialpgg.refusal import Refusal

ODD_SPACE = "[\xa0\u2000-\u200d\u202f\u2060\u3000\ufeff]"  # as pasted from a web page or a PDF
KEY = r"^[ -]*([A-Za-z_]\w*)"
# A slip often shows only at the next line, so these are tried on the line of the error and on the one before.
IN_A_LINE = {
    rf"^[ -]*(\w+:)?{ODD_SPACE}": "holds a non-breaking or invisible space; type plain spaces",
    r"^ *[–—•*] ": "an item of a list begins with a plain hyphen, -",
    KEY + r":([^\s:]{1,40})": r"needs a space after the colon, as in `\1: \2`",
    KEY + r" *= *(\S{1,40})": r"needs a colon for the =, as in `\1: \2`",
    KEY + r": +[“”„‘’].*: ": 'has curly quotes; type straight ones, "',
    KEY + r": +[^\s\"'\[{&#][^#]*:( |$)": r"the value of \1 holds a colon; put it in quotes, or give each key a line",
}


def at(place: Node | yaml.Event, problem: str) -> Refusal:
    return Refusal(f"line {_line(place)}: {problem}")


def _line(place: Node | yaml.Event) -> int:
    return place.start_mark.line + 1 if place.start_mark else 1


def in_syntax(text: str, error: yaml.YAMLError) -> str:
    if isinstance(error, yaml.reader.ReaderError):
        line = text.count("\n", 0, error.position) + 1
        return f"line {line}: holds the control character U+{error.character:04X}; delete it"
    assert isinstance(error, yaml.MarkedYAMLError) and error.problem_mark
    mark, context, problem = error.problem_mark, error.context or "", error.problem or ""
    begun = error.context_mark or mark
    if text[mark.index : mark.index + 1] == "\t":
        return f"line {mark.line + 1}: holds a tab; use spaces"
    if "single document" in context:
        return f"line {mark.line + 1}: a second document begins; delete the ---, or give each study a file"
    if "anchor" in context and "duplicate" in context:
        return f"line {mark.line + 1}: repeats the anchor of line {begun.line + 1}; give it another name"
    if "undefined alias" in problem:
        return f"line {mark.line + 1}: {problem}; set it with & further up, or put the text in quotes"
    if "quoted scalar" in context:
        advice = "put text with a backslash in single quotes" if "double" in context else "close the quote"
        return f"line {begun.line + 1}: {problem} in quoted text; {advice}"
    if "flow" in context:
        return f"line {begun.line + 1}: a bracket is not closed, or a comma is missing, by line {mark.line + 1}"
    last = begun.line if "simple key" in context else mark.line
    return _in_lines(text, last) or (
        f"line {last + 1}: {problem}; write `key: value`, indent the keys of one block alike, "
        "and put text with signs in quotes"
    )


def _in_lines(text: str, last: int) -> str | None:
    lines = enumerate(text.split("\n")[: last + 1], start=1)
    for number, line in [each for each in lines if each[1].partition("#")[0].strip()][-2:]:
        for pattern, advice in IN_A_LINE.items():
            if found := re.match(pattern, line[:1000]):
                return f"line {number}: {found.expand(advice)}"
    return None


def check_keys(mapping: MappingNode) -> None:
    """Keys that come in by a merge are not among these, so they may be set again."""
    seen: dict[str, Node] = {}
    pairs: list[Any] = [(None, None), *mapping.value]
    for before, (key, _) in itertools.pairwise(pairs):
        if not isinstance(key, ScalarNode):
            raise at(key, "a key should be one word; put text that begins with a bracket in quotes")
        if _touch(before[1], key) and key.value[:1].isdigit():
            typed = f"{before[1].value},{key.value}"
            raise at(key, f"{before[0].value}: {typed} has a comma; the decimal mark is a point, and a list needs [ ]")
        if odd := re.search(ODD_SPACE, key.value):
            raise at(key, f"holds a {unicodedata.name(odd[0]).lower()}; type plain spaces")
        if joined := re.fullmatch(r"(\w+)[:=](\S{1,40})", key.value):
            raise at(key, f"needs a colon and a space, as in `{joined[1]}: {joined[2]}`")
        if key.value == "__use_yte__":
            raise at(key, "__use_yte__: a study is plain YAML, with no templates; delete this line")
        if key.value in seen:
            advice = "keep one, or begin a new item with -" if key.value != "<<" else "write `<<: [*one, *other]`"
            raise at(key, f"{key.value}: is repeated from line {_line(seen[key.value])}; {advice}")
        seen[key.value] = key


def check_commas(sequence: SequenceNode, key: str) -> None:
    """[0,5] may be 0.5. [0,5,10] and [0.1,0.2] can only be lists, and so can a pair where 0.5 could not stand."""
    groups: list[list[str]] = []  # of items with no space between them
    for before, item in zip([None, *sequence.value], sequence.value, strict=False):
        if _touch(before, item):
            groups[-1].append(item.value)
        elif isinstance(item, ScalarNode):
            groups.append([item.value])
    decimals = key in AXES or (key == "range" and len(sequence.value) > 2)
    for group in groups:
        typed, apart = ",".join(group), ", ".join(group)
        if decimals and re.fullmatch(r"[+-]?\d+,\d+([eE][+-]?\d+)?", typed):
            one = ".".join(group)
        elif re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+", typed) and len(groups) > 1:
            one = "".join(group)
        elif padded := re.search(r"(\d+),(0\d+)(?![\d.])", typed):
            typed, apart = padded[0], f"{padded[1]}, {int(padded[2][:20])}"
            one = typed.replace(",", "." if decimals else "")
        else:
            continue
        raise at(sequence, f"{key}: {typed} may be one number or several; write {one} for one, or {apart} with a space")


def _touch(first: Node | None, second: Node) -> bool:
    """Two bare values with nothing but a comma between them."""
    bare = all(isinstance(node, ScalarNode) and node.style is None for node in (first, second))
    return bare and first is not None and first.end_mark.index + 1 == second.start_mark.index
