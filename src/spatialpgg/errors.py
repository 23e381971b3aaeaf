"""The errors that are the user's to mend. The command line prints them without a traceback."""

from pathlib import Path


class Refusal(ValueError):
    """Bad input, or a file that cannot be used. The message names the cause."""


class Damaged(Refusal):
    """A file that is not what its record says, or cannot be read."""

    def __init__(self, path: Path, fault: str) -> None:
        super().__init__(f"{path}: {fault}")
        self.path, self.fault = path, fault


class NoRecord(Damaged):
    """A file that may never have been ours."""
