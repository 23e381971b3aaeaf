"""spatialpgg copy: a shipped file as the beginning of the user's own."""

import argparse
import os
import re
import shutil
from pathlib import Path

from spatialpgg import Refusal
from spatialpgg.cli.flags import Commands, add_command
from spatialpgg.inputs.paths import destination, entered
from spatialpgg.package import shipped_files

EXECUTABLE = 0o111  # the bits of a file's mode
SCHEMA_LINK = re.compile(rb"^(# yaml-language-server: \$schema=)\S+", re.MULTILINE)


def add_to(commands: Commands) -> None:
    parser = add_command(
        commands,
        copy,
        summary="copy a shipped study, game or cluster profile, to edit it",
        examples=["noise mine.yaml", "reward", "slurm"],
    )
    parser.add_argument("name", choices=list(_shipped()), metavar="NAME", help="%(choices)s")
    parser.add_argument(
        "to", type=entered, nargs="?", metavar="TO", help="by default NAME, with the suffix of its kind"
    )


def copy(given: argparse.Namespace) -> int:
    source = _shipped()[given.name]
    to = given.to or Path(given.name + source.suffix)
    if os.path.lexists(to):
        raise Refusal(f"{to} exists already; give another name for the copy")
    place = destination(to, overwrite=False)
    place.parent.mkdir(parents=True, exist_ok=True)
    if source.is_dir():
        _copy_profile(source, place)
    else:
        place.write_bytes(_linked_to_schema(source.read_bytes()))
    print(f"Wrote {to}")
    return 0


def _linked_to_schema(text: bytes) -> bytes:
    """A shipped study names its schema by a relative path, which leads nowhere from a copy."""
    link = str(shipped_files.SCHEMA)
    if not re.fullmatch(r"[\w./+@-]+", link, re.ASCII):  # an editor reads it as a URI, and only up to a space
        link = shipped_files.SCHEMA.as_uri()
    return SCHEMA_LINK.sub(lambda line: line[1] + link.encode(), text)


def _copy_profile(source: Path, place: Path) -> None:
    """Copy its files. They get the modes of new files, not those of an installation that may be read-only."""
    place.mkdir()
    for file in source.iterdir():
        if not file.is_file():  # pip adds a folder of bytecode
            continue
        copied = place / file.name
        shutil.copyfile(file, copied)
        may_execute = file.stat().st_mode & EXECUTABLE
        copied.chmod(copied.stat().st_mode | may_execute)


def _shipped() -> dict[str, Path]:
    return (
        shipped_files.studies()
        | shipped_files.shipped_games()
        | shipped_files.example_rules()
        | shipped_files.profiles()
    )
