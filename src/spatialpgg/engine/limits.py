"""What each engine can play, and the memory that it takes. Studies are checked against this, without numba."""

from collections.abc import Mapping
from typing import Any

from spatialpgg.model.parameters import DEFAULT_READING, UNLESS_RAISED, Rules

ENGINES = {"lanes": 4, "reference": 64, "events": 16}  # bytes for each site of a lattice in play, with its copies
OWN_ENGINES = {"reference": 800, "compiled": 64, "python": 160}  # the same, for a game of one's own
WIDTHS = (1, 4, 8, 16, 32, 64)  # the numbers of lanes; each is compiled when first needed
FORMULA_WIDTHS = (1, 8, 16, 32)  # each game compiles its own, so there are fewer
MOST_EVENTS_SIZE = 32_000  # in that engine a coordinate must fit 15 bits, and twice the number of bonds 32


def check_engine(engine: str, choices: Mapping[str, Any]) -> None:
    if engine == "events" and (reading := choices.get("reading", DEFAULT_READING)) != DEFAULT_READING:
        raise ValueError(f"reading: the events engine knows only {DEFAULT_READING}, not {reading}")


def check_size(engine: str, size: int) -> None:
    if engine == "events" and size > MOST_EVENTS_SIZE:
        raise ValueError(f"size: the events engine takes at most {MOST_EVENTS_SIZE} (got {size})")


def width_for(lanes: int, widths: tuple[int, ...] = WIDTHS) -> int:
    return next((width for width in widths if width >= lanes), widths[-1])


def arrays_per_lattice(choices: Mapping[str, Any]) -> int:
    return 2 if Rules.of(choices["punishment"], choices["reading"]).decay == UNLESS_RAISED else 1
