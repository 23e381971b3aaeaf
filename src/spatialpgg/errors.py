"""The errors that are the user's to mend. The command line prints them without a traceback."""

from pathlib import Path


class Refusal(ValueError):
    """Bad input, or a file that cannot be used. The message names the cause."""

    def __str__(self) -> str:
        """A file's name may hold bytes that cannot be printed."""
        return super().__str__().encode(errors="backslashreplace").decode()


class Damaged(Refusal):
    """A file that is not what its record says. Trouble with the machine is an OSError instead."""

    def __init__(self, path: Path, fault: str) -> None:
        super().__init__(f"{path}: {fault}")
        self.path, self.fault = path, fault

    def __reduce__(self) -> tuple:
        return type(self), (self.path, self.fault), self.__dict__


class NoRecord(Damaged):
    """A file that may never have been ours."""
