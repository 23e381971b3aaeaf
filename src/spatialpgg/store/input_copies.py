"""A study's copies of its rules, their data, its graphs and its start arrays. Its jobs read these, and so do replays.

They have no records of their own. The study's index gives the digest of each, under the key `copies`.
"""

import hashlib
import logging
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from spatialpgg.errors import Damaged
from spatialpgg.games import attachments
from spatialpgg.games.rules import data_files
from spatialpgg.games.rules.definition import RulesFile
from spatialpgg.inputs.paths import is_file
from spatialpgg.provenance.record import Record
from spatialpgg.store.atomic import REPLACED, replacing, set_aside
from spatialpgg.store.files import INDEX
from spatialpgg.store.sidecar import read_listing

log = logging.getLogger(__name__)


def write_copies(settings: Mapping[str, Any], study: Path) -> None:
    """Copy the files that a study names into its folder. A copy that someone has changed is renamed, and not lost."""
    try:
        index = read_listing(study / INDEX)
    except Damaged:
        index = {}
    changed = changed_copies(study, index)
    as_listed = [file for file in index.get("copies", {}) if study / file not in changed]
    for name in set(attachments.names_in(settings)):
        if attachments.file_of(name) in as_listed and not changed:
            continue  # the original can differ only in what does not count, such as a comment
        for file, content in _files_of(name, study).items():
            path = study / file
            if is_file(path) and path.read_bytes() == content:
                continue
            if path.exists() and file not in as_listed:
                log.warning("%s differs from its original, and is set aside as %s", path, set_aside(path, REPLACED))
            with replacing(path) as partial:
                partial.write_bytes(content)


def _files_of(name: str, study: Path) -> dict[str, bytes]:
    thing = attachments.attached(name, study)
    files = {attachments.file_of(name): attachments.as_file(thing)}
    if isinstance(thing, RulesFile):
        for file, content in data_files.copies_of(thing).items():
            files[f"{attachments.FOLDER}/{file}"] = content
    return files


def digests_of_copies(settings: Mapping[str, Any], study: Path) -> dict[str, str]:
    """Return the digest of each copy that these settings need, by its path within the study."""
    paths = []
    for name in set(attachments.names_in(settings)):
        path = study / attachments.file_of(name)
        paths.append(path)
        listing = path.with_suffix(data_files.LIST_SUFFIX)
        if listing.exists():
            _, copies = data_files.read_list(listing)
            paths += [listing, *copies.values()]
    return {path.relative_to(study).as_posix(): _digest(path.read_bytes()) for path in sorted(paths)}


def changed_copies(study: Path, index: Record) -> dict[Path, str]:
    """Return the copies that are not as the index lists them, each with its fault."""
    faults = {}
    for file, digest in index.get("copies", {}).items():
        path = study / file
        if not is_file(path):
            faults[path] = "missing"
            continue
        content = path.read_bytes()
        # git may check out text with Windows line ends.
        if digest not in (_digest(content), _digest(content.replace(b"\r\n", b"\n"))):
            faults[path] = f"changed: it is not the file that {INDEX} lists"
    return faults


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
