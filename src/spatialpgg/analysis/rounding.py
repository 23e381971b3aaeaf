"""A number with its error, as text."""

import math


def with_error(value: float, error: float) -> str:
    """Return "VALUE ± ERROR", to the second digit of the error. Without an error, the value has four digits."""
    if not error > 0:
        return f"{value:.4g}"
    decimals = _decimals_of_first_digit(error) + 1
    return f"{_rounded(value, decimals)} ± {_rounded(error, decimals)}"


def as_interval(low: float, high: float, error: float) -> str:
    """Return "LOW to HIGH", to the first digit of the error of its ends, and to at least two digits."""
    for_error = _decimals_of_first_digit(error) if error > 0 else 3
    for_two_digits = _decimals_of_first_digit(abs(high) or 1) + 1
    decimals = max(for_error, for_two_digits)
    return f"{_rounded(low, decimals)} to {_rounded(high, decimals)}"


def _decimals_of_first_digit(number: float) -> int:
    """It is 2 for 0.03, and -1 for 30."""
    return -math.floor(math.log10(number))


def _rounded(number: float, decimals: int) -> str:
    return f"{round(number, decimals):.{max(0, decimals)}f}"
