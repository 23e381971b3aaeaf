"""The pieces of a message about a user's Python file of rules: where the fault is, and Python's word on it."""

import traceback
from pathlib import Path


def place_of_line(path: Path, source: str, line: int) -> str:
    """Return the file and the number of a line, with its text."""
    lines = source.split("\n")  # not `splitlines`, which also breaks where Python's parser does not
    text = lines[line - 1].strip() if 1 <= line <= len(lines) else ""
    return f"{path}, line {line}, `{text[:100]}`"


def place_of_error(error: Exception, path: Path, source: str) -> str:
    """Return the innermost line of the file that an error came through."""
    place = str(path)
    for frame, line in traceback.walk_tb(error.__traceback__):
        if frame.f_code.co_filename == str(path):
            place = place_of_line(path, source, line)
    return place


def python_words(error: Exception) -> str:
    """Return the last line of Python's own report, with the name that it suggests."""
    report = traceback.format_exception(error, limit=0)
    return report[-1].strip()[:300]


def name_at_fault(error: ValueError) -> str:
    """Return the declaration or function that a message begins with: `traits` for "traits.age: should be ..."."""
    key = str(error).partition(":")[0]
    return key.partition(".")[0]
