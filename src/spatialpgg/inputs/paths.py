"""The paths that users give. Each passes `entered` once, and one that is to be written also `destination`."""

import os
import stat
import tempfile
from pathlib import Path

from spatialpgg.errors import Refusal

LONGEST_TEMPORARY = 32  # bytes in the name under which a file is first written
ABSENT = 0  # the mode of what does not exist


def entered(given: str | os.PathLike[str]) -> Path:
    """Return it as a Path, with `~` as the home folder. A relative path stays so, for the messages."""
    try:
        text = os.fsdecode(given)
        is_usable = b"\0" not in os.fsencode(text)
    except (TypeError, UnicodeError):
        is_usable = False
    if not is_usable:
        raise Refusal(f"{given!r:.80} is no path")
    return Path(os.path.expanduser(text))  # noqa: PTH111  pathlib fails on a name such as ~draft.nc


def destination(path: Path, overwrite: bool, spare: int = 0) -> Path:
    """Return where to write, which is where symbolic links lead.

    It refuses now what would fail, or destroy a result, after the work is done. `spare` is by how many bytes the names
    of the file's companions are longer.
    """
    real = Path(os.path.realpath(path))
    try:
        folder = _nearest_existing_parent(real)
        if not folder.is_dir():
            raise _unwritable(path, f"{folder} is not a folder")
        _check_lengths(path, real, folder, spare)
        mode = _mode(real)
    except OSError as error:
        raise _unwritable(path, str(error.strerror)) from None
    _check_may_replace(path, mode, overwrite)
    try:
        tempfile.TemporaryFile(dir=folder, prefix=".").close()  # permissions alone do not tell
    except OSError as error:
        raise _unwritable(path, f"{folder} is not a folder that you may write to ({error.strerror})") from None
    return path if real == path.absolute() else real


def is_file(path: Path) -> bool:
    """Whether it is an ordinary file. Unlike pathlib's, this never takes what it could not look at for absent."""
    return stat.S_ISREG(_mode(path))


def _nearest_existing_parent(path: Path) -> Path:
    for parent in path.parents:
        if _mode(parent) != ABSENT:
            return parent
    return path  # the root


def _check_lengths(path: Path, real: Path, folder: Path, spare: int) -> None:
    """Check `real` against the limits of the file system that `folder` is on. The messages name `path`."""
    longest_name = os.pathconf(folder, "PC_NAME_MAX")
    if any(_count_bytes(name) > longest_name for name in real.relative_to(folder).parts):
        raise _unwritable(path, f"a name may have at most {longest_name} bytes")
    if _count_bytes(real.name) + spare > longest_name:
        raise _unwritable(path, f"its name may have at most {longest_name - spare} bytes")
    if _count_bytes(real) + max(spare, LONGEST_TEMPORARY) >= os.pathconf(folder, "PC_PATH_MAX"):
        raise _unwritable(path, "the whole path is too long")


def _check_may_replace(path: Path, mode: int, overwrite: bool) -> None:
    if mode == ABSENT:
        return
    if stat.S_ISDIR(mode):
        raise Refusal(f"{path} is a folder; name a file")
    if not stat.S_ISREG(mode):
        raise Refusal(f"{path} is not an ordinary file")
    if not overwrite:
        raise Refusal(f"{path} exists; choose another name, or ask to overwrite it")


def _unwritable(path: Path, why: str) -> Refusal:
    return Refusal(f"{path} cannot be written: {why}")


def _count_bytes(name: str | Path) -> int:
    return len(os.fsencode(name))


def _mode(path: Path) -> int:
    try:
        return path.stat().st_mode
    except (FileNotFoundError, NotADirectoryError):
        return ABSENT
