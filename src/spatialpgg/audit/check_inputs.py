"""Check a study's copies of its rules, data, graphs and start arrays. No code of the rules is run."""

import ast
from pathlib import Path

from spatialpgg.errors import Refusal
from spatialpgg.games import attachments
from spatialpgg.games.reading import read_array, read_lattice
from spatialpgg.games.rules import data_files
from spatialpgg.games.rules.digest import digest_of_code
from spatialpgg.inputs.paths import is_file
from spatialpgg.provenance.record import Record
from spatialpgg.store.input_copies import changed_copies


def check_copies(study: Path, index: Record) -> dict[Path, str | None]:
    """Return each copy that the study needs, with its fault or None.

    Its name holds a digest of what it means. That is all that the index of a study from 0.3.0 says about it.
    """
    faults: dict[Path, str | None] = {study / file: None for file in index.get("copies", {})}
    faults.update(changed_copies(study, index))
    for name in set(attachments.names_in(index["parameters"])):
        path = study / attachments.file_of(name)
        is_left_out = index["kind"] == "publication" and path not in faults
        if not is_left_out and not faults.get(path):
            faults[path] = _fault_by_name(path, name)
    return faults


def is_data_of_rules(path: Path) -> bool:
    """Whether this is a copy of a file that rules load. It may have any suffix, also that of a table or a run."""
    return path.parent.name == attachments.FOLDER and bool(data_files.COPY_OF_DATA.fullmatch(path.name))


def _fault_by_name(path: Path, name: str) -> str | None:
    if not is_file(path):
        return "missing"
    path.open("rb").close()  # a file that cannot be read is an error, and not a fault
    try:
        is_same = _holds_attachment(path, name)
    except (Refusal, SyntaxError, ValueError):
        is_same = False
    return None if is_same else "changed: it is not what the study was run with"


def _holds_attachment(path: Path, name: str) -> bool:
    if name.startswith("rules"):
        # The rest of the name is a digest of the constants, which only running the file would give.
        digest = digest_of_code(ast.parse(path.read_bytes()))
        return name.startswith(f"rules-{digest}")
    attachment = read_lattice(path) if name.startswith("graph") else read_array(path)
    return not isinstance(attachment, str) and attachments.name_of(attachment) == name
