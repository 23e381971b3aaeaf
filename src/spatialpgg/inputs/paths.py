"""The paths that users give. Each passes `entered` once, and one that is to be written also `destination`."""

import os
import stat
import tempfile
from pathlib import Path

from spatialpgg.errors import Refusal

LONGEST_TEMPORARY = 32  # bytes in the name under which a file is first written


def entered(given: str | os.PathLike[str]) -> Path:
    """`~` is the home folder. A relative path stays so, for the messages."""
    try:
        text = os.fsdecode(given)
        usable = b"\0" not in os.fsencode(text)
    except (TypeError, UnicodeError):
        usable = False
    if not usable:
        raise Refusal(f"{given!r:.80} is no path")
    return Path(os.path.expanduser(text))  # noqa: PTH111  pathlib fails on a name such as ~draft.nc


def destination(path: Path, overwrite: bool, spare: int = 0) -> Path:
    """Refuse now what would fail, or destroy a result, after the work is done. Returns where symbolic links lead.

    `spare` is by how many bytes the names of the file's companions are longer.
    """
    real = Path(os.path.realpath(path))
    try:
        folder = next(parent for parent in (*real.parents, real) if _mode(parent))
        if not folder.is_dir():
            raise Refusal(f"{path} cannot be written: {folder} is not a folder")
        most = os.pathconf(folder, "PC_NAME_MAX")
        if any(len(os.fsencode(name)) > most for name in real.relative_to(folder).parts):
            raise Refusal(f"{path} cannot be written: a name may have at most {most} bytes")
        if len(os.fsencode(real.name)) + spare > most:
            raise Refusal(f"{path} cannot be written: its name may have at most {most - spare} bytes")
        if len(os.fsencode(real)) + max(spare, LONGEST_TEMPORARY) >= os.pathconf(folder, "PC_PATH_MAX"):
            raise Refusal(f"{path} cannot be written: the whole path is too long")
        mode = _mode(real)
    except OSError as error:
        raise Refusal(f"{path} cannot be written: {error.strerror}") from None
    if stat.S_ISDIR(mode):
        raise Refusal(f"{path} is a folder; name a file")
    if mode and not stat.S_ISREG(mode):
        raise Refusal(f"{path} is not an ordinary file")
    if mode and not overwrite:
        raise Refusal(f"{path} exists; choose another name, or ask to overwrite it")
    try:
        tempfile.TemporaryFile(dir=folder, prefix=".").close()  # permissions alone do not tell
    except OSError as error:
        why = f"{folder} is not a folder that you may write to ({error.strerror})"
        raise Refusal(f"{path} cannot be written: {why}") from None
    return path if real == path.absolute() else real


def is_file(path: Path) -> bool:
    """Unlike pathlib's, it never takes what it could not look at for absent."""
    return stat.S_ISREG(_mode(path))


def _mode(path: Path) -> int:
    try:
        return path.stat().st_mode
    except (FileNotFoundError, NotADirectoryError):
        return 0
