"""What a game tells the GPU's engine, and the CUDA source that is made of it."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from spatialpgg.engine.gpu.task import MOST_EXTINCTIONS, TASK
from spatialpgg.engine.state import NEVER
from spatialpgg.model.lattices import LATTICES, Lattice
from spatialpgg.model.randomness import FOR_ATTEMPTS
from spatialpgg.model.run import Run

CUDA = Path(__file__).with_name("cuda")
MOST_THREADS = 1024  # of a block. The kernels are compiled for so many, so each processor has the registers for them.
ALIGNMENT = 16
HIGHEST_IN_BYTE = np.iinfo(np.int8).max
C_TYPES: dict[type, str] = {
    np.uint32: "u32",
    np.uint64: "u64",
    np.int8: "signed char",
    np.int32: "int",
    np.float32: "float",
    np.float64: "double",
}


@dataclass(frozen=True, kw_only=True)
class Design:
    """What the kernels are compiled for. Lattices of one design are played in one launch."""

    rules: Path  # the game's CUDA source; cuda/rounds.cuh lists what it must give
    constants: tuple[tuple[str, Any], ...]  # that the rules need
    lattice_name: str
    size: int
    reach: int  # attempts commute if their centres are more bonds apart
    attempt_bytes: int
    price_bytes: int  # of one point
    site_fields: int  # of a census, that are sums over the sites
    column_kinds: int  # for each of which it then counts the pure columns
    highest_cell: int
    marks: int = 0  # flags that the rules remember, of a byte each
    at_once: bool = False  # the update is synchronous
    is_wide: bool = False  # a cell has four bytes, since one was too few

    @property
    def lattice(self) -> Lattice:
        return LATTICES[self.lattice_name]

    @property
    def sites(self) -> int:
        return math.prod(self.lattice.shape(self.size))

    @property
    def cell_type(self) -> type:
        return np.int32 if self.is_wide else np.int8

    @property
    def cell_bytes(self) -> int:
        """Those of all cells. The marks follow them."""
        return self.sites * np.dtype(self.cell_type).itemsize

    @property
    def lattice_bytes(self) -> int:
        return rounded_up(self.cell_bytes + self.marks, ALIGNMENT)

    @property
    def held_bytes(self) -> int:
        """All that the card keeps of a lattice between launches."""
        return self.lattice_bytes + self.price_bytes

    @property
    def fields(self) -> int:
        return self.site_fields + self.column_kinds

    def source(self, method: str, method_constants: Mapping[str, Any]) -> str:
        """Return one text with the constants, the rules, and the kernels in this file of `cuda`."""
        constants = {**self._shared_constants(), **dict(self.constants), **method_constants}
        lines = [f"#define {name} {_in_c(value)}" for name, value in constants.items()]
        before_rules = [CUDA / name for name in ("randomness.cuh", "lattice.cuh", "team.cuh")]
        for path in [*before_rules, self.rules, CUDA / "rounds.cuh", CUDA / method]:
            lines.append(f'#line 1 "{path.name}"')
            lines.append(path.read_text(encoding="ascii"))
        return "\n".join(lines)

    def _shared_constants(self) -> dict[str, Any]:
        return {
            "AXES": self.lattice.axes,
            "BASIS": len(self.lattice.places),
            "SIZE": self.size,
            "CELL_TYPE": self.cell_type,
            "HIGHEST_CELL": self.highest_cell if self.is_wide else HIGHEST_IN_BYTE,
            "LATTICE_BYTES": self.lattice_bytes,
            "SITE_FIELDS": self.site_fields,
            "COLUMN_KINDS": self.column_kinds,
            "AT_ONCE": self.at_once,
            "FOR_ATTEMPTS": FOR_ATTEMPTS,
            "NEVER": NEVER,
            "MOST_EXTINCTIONS": MOST_EXTINCTIONS,
            "MOST_THREADS": MOST_THREADS,
            "TASK_BYTES": TASK.itemsize,
        }


class GpuSpec(NamedTuple):
    """One kind of game on a GPU. Each function takes a run with the points in question."""

    designs: Callable[[Run], list[Design]]  # for each point
    prices: Callable[[Run, Design], np.ndarray]  # over (point, number), as `read_prices` in the rules takes them
    census: Callable[[Run, np.ndarray], np.ndarray]  # that of an `Engine`, from counts over (point, field, time)
    overflow: Callable[[], Exception] = OverflowError  # for a cell that has passed the highest


def rounded_up(number: int, unit: int) -> int:
    return -(-number // unit) * unit


def _in_c(value: Any) -> str:
    """Spell a number, a type or a nested list. There is no way for a user's text into the source."""
    if isinstance(value, list | tuple):
        return "{" + ", ".join(map(_in_c, value)) + "}"
    if isinstance(value, type):
        return C_TYPES[value]
    if isinstance(value, float):
        return value.hex()
    return str(int(value))
