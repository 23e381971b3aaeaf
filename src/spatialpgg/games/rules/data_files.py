"""The data files from which rules in Python load their constants, as in `TABLE = np.loadtxt("table.txt")`.

A study keeps a copy of each beside its copy of the rules, with a list that says which copy stands for which path.
Rules that have such a list read only the copies.
"""

import hashlib
import json
import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from spatialpgg.errors import Refusal
from spatialpgg.games.rules.definition import RulesFile

NUMPY_READERS = ("load", "loadtxt", "genfromtxt", "fromfile", "fromregex", "memmap")
PATH_KEYWORDS = ("file", "fname", "filename")
OWN_FOLDER = "<folder of the rules>"  # in `__file__`; the true one would make the digest depend on where the file is
COPY_OF_RULES = re.compile(r"rules-[0-9a-f]{32}\.py")
COPY_OF_DATA = re.compile(r"data-[0-9a-f]{16}(\.\w+)?")
LIST_SUFFIX = ".data.json"
LIST_VERSION = 1  # of its format


class DataFiles:
    """Finds the files that one file of rules asks for, and notes what they hold."""

    def __init__(self, rules: Path) -> None:
        self.rules = rules
        self.contents: dict[str, bytes] = {}  # by the path as the rules spell it
        self.own_path = f"{OWN_FOLDER}/{rules.name}"
        self.copies: dict[str, Path] | None = None
        listing = rules.with_suffix(LIST_SUFFIX)
        if COPY_OF_RULES.fullmatch(rules.name) and listing.exists():
            self.own_path, self.copies = read_list(listing)
            for copy in self.copies.values():
                check_copy(copy)

    @contextmanager
    def serving(self, names: dict[str, Any]) -> Iterator[None]:
        """While the code with these global names is run, `open` and NumPy's readers get their files from here."""
        originals = {name: getattr(np, name) for name in NUMPY_READERS}
        readers = {name: self._redirected(original, names) for name, original in originals.items()}
        own_open = self._redirected(open, names)
        names["__file__"] = self.own_path
        names["open"] = own_open
        vars(np).update(readers)
        try:
            yield
        finally:
            vars(np).update(originals)
        # The digest covers all names, so none of ours may stay.
        if names.get("open") is own_open:
            del names["open"]
        original_by_id = {id(readers[name]): original for name, original in originals.items()}
        for name, value in names.items():
            if id(value) in original_by_id:  # as after `from numpy import loadtxt`
                names[name] = original_by_id[id(value)]

    def _redirected(self, reader: Callable[..., Any], names: dict[str, Any]) -> Callable[..., Any]:
        """Return the reader, but with its path looked up here if the code with these global names calls it."""

        def read(*arguments: Any, **keywords: Any) -> Any:
            is_called_by_rules = sys._getframe(1).f_globals is names
            if not is_called_by_rules or _writes(reader, arguments, keywords):
                return reader(*arguments, **keywords)
            if arguments:
                return reader(self._locate(arguments[0]), *arguments[1:], **keywords)
            for key in keywords.keys() & PATH_KEYWORDS:
                keywords[key] = self._locate(keywords[key])
            return reader(**keywords)

        return read

    def _locate(self, given: Any) -> Any:
        """Return what to give a reader in place of this path, and note what the file holds."""
        if not isinstance(given, str | bytes | os.PathLike):  # an open file, or lines of text
            return given
        asked = os.fsdecode(given)
        path = self._path_of(asked)
        if path.is_file():
            self.contents[asked] = path.read_bytes()
        return given if path == Path(asked) else str(path)

    def _path_of(self, asked: str) -> Path:
        if self.copies is not None:
            if asked not in self.copies:
                raise FileNotFoundError(f"the study has no copy of {asked}")
            return self.copies[asked]
        if asked.startswith(OWN_FOLDER):
            return self.rules.parent / asked.removeprefix(OWN_FOLDER).lstrip("/")
        beside = self.rules.parent / asked
        if beside.is_file() and not Path(asked).is_file():
            return beside
        return Path(asked)


def _writes(reader: Callable[..., Any], arguments: tuple, keywords: dict[str, Any]) -> bool:
    mode = keywords.get("mode", "r")
    if reader is open and len(arguments) > 1:
        mode = arguments[1]
    return bool(mode.strip("rbtc+"))


def copies_of(rules: RulesFile) -> dict[str, bytes]:
    """Return the files that go beside a study's copy of these rules, by name. Their list comes last."""
    if not rules.data and "__file__" not in rules.source:
        return {}
    names = {asked: _name_of_copy(asked, content) for asked, content in rules.data.items()}
    files = {names[asked]: content for asked, content in rules.data.items()}
    listing = {"format_version": LIST_VERSION, "__file__": rules.names["__file__"], "copies": names}
    files[rules.definition.name + LIST_SUFFIX] = json.dumps(listing, indent=2).encode()
    return files


def read_list(path: Path) -> tuple[str, dict[str, Path]]:
    """Return what `__file__` was, and the copy for each path that the rules ask for."""
    try:
        listing = json.loads(path.read_bytes())
        names = listing["copies"]
        if all(COPY_OF_DATA.fullmatch(name) for name in names.values()):
            copies = {asked: path.with_name(name) for asked, name in names.items()}
            return listing["__file__"], copies
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        pass
    raise Refusal(f"{path}: is not the list of data files that the workflow wrote")


def check_copy(path: Path) -> None:
    try:
        content = path.read_bytes()
    except OSError as error:
        raise Refusal(f"{path}: holds data of the rules, and cannot be read: {error.strerror}") from None
    if _name_of_copy(path.name, content) != path.name:
        raise Refusal(f"{path}: holds data of the rules, and has been changed")


def _name_of_copy(asked: str, content: bytes) -> str:
    """Return a name made from the content. It keeps the suffix, by which NumPy knows a compressed file."""
    stem = f"data-{hashlib.sha256(content).hexdigest()[:16]}"
    name = stem + Path(asked).suffix
    return name if COPY_OF_DATA.fullmatch(name) else stem
