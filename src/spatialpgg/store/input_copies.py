"""A study's copies of its rules, their data, its graphs and its start arrays. Its jobs read these, and so do replays.

They have no records of their own. The study's index gives the digest of each, under the key `copies`.
"""

import logging
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from spatialpgg.errors import Damaged
from spatialpgg.games import attachments
from spatialpgg.games.rules import data_files
from spatialpgg.games.rules.definition import RulesFile
from spatialpgg.inputs.paths import is_file
from spatialpgg.provenance.record import Record, digest_of_bytes, text_has_digest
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
    unchanged = {file for file in index.get("copies", {}) if study / file not in changed}
    for name in set(attachments.names_in(settings)):
        if attachments.file_of(name) in unchanged and not changed:
            continue  # the original can differ only in what does not count, such as a comment
        for file, content in _files_of(name, study).items():
            _write_copy(study / file, content, may_replace=file in unchanged)


def _files_of(name: str, study: Path) -> dict[str, bytes]:
    """Return the content of each file that an attachment needs, by its path within the study."""
    attachment = attachments.attached(name, study)
    files = {attachments.file_of(name): attachments.as_file(attachment)}
    if isinstance(attachment, RulesFile):
        for file, content in data_files.copies_of(attachment).items():
            files[f"{attachments.FOLDER}/{file}"] = content
    return files


def _write_copy(path: Path, content: bytes, may_replace: bool) -> None:
    if is_file(path) and path.read_bytes() == content:
        return
    if path.exists() and not may_replace:
        aside = set_aside(path, REPLACED)
        log.warning("%s differs from its original, and is set aside as %s", path, aside)
    with replacing(path) as partial:
        partial.write_bytes(content)


def digests_of_copies(settings: Mapping[str, Any], study: Path) -> dict[str, str]:
    """Return the digest of each copy that these settings need, by its path within the study."""
    paths = []
    for name in set(attachments.names_in(settings)):
        path = study / attachments.file_of(name)
        paths.append(path)
        list_of_data = path.with_suffix(data_files.LIST_SUFFIX)
        if list_of_data.exists():
            _, copies = data_files.read_list(list_of_data)
            paths.append(list_of_data)
            paths.extend(copies.values())
    return {path.relative_to(study).as_posix(): digest_of_bytes(path.read_bytes()) for path in sorted(paths)}


def changed_copies(study: Path, index: Record) -> dict[Path, str]:
    """Return the copies that are not as the index lists them, each with its fault."""
    faults = {}
    for file, digest in index.get("copies", {}).items():
        path = study / file
        if not is_file(path):
            faults[path] = "missing"
        elif not text_has_digest(path.read_bytes(), digest):
            faults[path] = f"changed: it is not the file that {INDEX} lists"
    return faults
