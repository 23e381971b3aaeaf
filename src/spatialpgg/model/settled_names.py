"""The name of the start by which a continuous line is placed: a mixture that has settled well inside its phase.

`settled 500 r=4.2 patches D C` plays the start `patches D C` for 500 rounds at r = 4.2. The run then begins with that
lattice, at its own value of r.
"""

from typing import NamedTuple

SETTLED = "settled"


class SettledStart(NamedTuple):
    rounds: int
    axis: str
    value: float
    first_start: str

    @property
    def name(self) -> str:
        return f"{SETTLED} {self.rounds} {self.axis}={float(self.value)!r} {self.first_start}"


def is_settled(start: object) -> bool:
    return isinstance(start, str) and start.startswith(f"{SETTLED} ")


def read_settled(start: str) -> SettledStart:
    """Raises a ValueError if it is not such a name."""
    _, rounds, setting, first_start = start.split(maxsplit=3)
    axis, value = setting.split("=")
    return SettledStart(int(rounds), axis, float(value), first_start)
