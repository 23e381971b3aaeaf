"""How a scan asks for runs: it yields batches, each with a grid of values, and is sent their outcomes."""

from collections.abc import Generator, Iterable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np
import pandas as pd

from spatialpgg.lines.scan_plan import Stage


class Batch(NamedTuple):
    """A run for each value and seed."""

    stage: Stage
    values: tuple[float, ...]
    start: str = "slab"


Result = TypeVar("Result")
# A scan may yield a batch again that was already played. Batches that it yields together cost less.
Steps = Generator[Sequence[Batch], pd.DataFrame, Result]


def whole_range(step: float, ends: tuple[float, float]) -> tuple[float, ...]:
    """Return both ends, and all multiples of the step between them."""
    low, high = ends
    multiples = np.arange(np.ceil(low / step), high / step) * step
    return tuple(sorted({*ends, *on_grid(multiples, step, ends)}))


def on_grid(values: Iterable[float], step: float, ends: tuple[float, float]) -> set[float]:
    """Round the values to multiples of the step, and return those that lie strictly between the ends."""
    low, high = ends
    rounded = [short_decimal(round(value / step) * step) for value in values]
    return {value for value in rounded if low < value < high}


def short_decimal(value: float) -> float:
    """Round off the last bits, so that they cannot ask for another run."""
    return float(f"{value:.12g}")
