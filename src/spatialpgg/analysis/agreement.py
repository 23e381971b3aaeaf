"""The one rule by which a result of ours agrees with a stated number, for the paper's claims and for `comparison`."""

from typing import Literal

Verdict = Literal["agrees", "differs", "undecided"]

# In standard errors. A true value is beyond these in 4.6% and 0.3% of studies;
# in 14% and 6% if the error is just that over four seeds.
NEAR = 2
FAR = 3
USEFUL_SHARE = 0.01  # of a stated value; see `largest_useful_error`


def agreement(stated: float, tolerance: float, measured: float, error: float) -> Verdict:
    """Judge a measurement against a number that may itself be off by the tolerance. NaN is undecided."""
    distance = abs(measured - stated) - tolerance
    if distance > FAR * error:
        return "differs"
    if distance <= NEAR * error and error <= largest_useful_error(stated, tolerance):
        return "agrees"
    return "undecided"


def largest_useful_error(stated: float, tolerance: float) -> float:
    """Return the largest error with which a measurement can still confirm the stated number."""
    return max(2 * tolerance, USEFUL_SHARE * abs(stated))
