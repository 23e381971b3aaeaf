"""A number with its error, as text."""

import math


def with_error(value: float, error: float) -> str:
    """To the second digit of the error."""
    if not error > 0:
        return f"{value:.4g}"
    digits = max(0, 1 - math.floor(math.log10(error)))
    return f"{value:.{digits}f} ± {error:.{digits}f}"
