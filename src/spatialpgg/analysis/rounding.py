"""A number with its error, as text."""

import math


def with_error(value: float, error: float) -> str:
    """To the second digit of the error."""
    if not error > 0:
        return f"{value:.4g}"
    digits = 1 - math.floor(math.log10(error))
    return " ± ".join(f"{round(number, digits):.{max(0, digits)}f}" for number in (value, error))
