"""A number with its error, as text."""

import math


def with_error(value: float, error: float) -> str:
    """To the second digit of the error."""
    if not error > 0:
        return f"{value:.4g}"
    digits = 1 - math.floor(math.log10(error))
    return " ± ".join(f"{round(number, digits):.{max(0, digits)}f}" for number in (value, error))


def as_interval(low: float, high: float, error: float) -> str:
    """To the first digit of the error of its ends, and to at least two digits."""
    digits = max(-math.floor(math.log10(error)) if error > 0 else 3, 1 - math.floor(math.log10(abs(high) or 1)))
    return " to ".join(f"{round(number, digits):.{max(0, digits)}f}" for number in (low, high))
