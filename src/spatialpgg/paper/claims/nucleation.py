"""The claim that cyclic dominance arises from a random start only on a very large lattice."""

import numpy as np

from spatialpgg.paper.claims.evidence import Evidence, count_of
from spatialpgg.paper.claims.mechanisms import FIGURE3
from spatialpgg.paper.claims.verdicts import ERRORS_IN_INTERVAL, Finding, Verdict

RELIABLE = 0.9  # the chance of survival at which a lattice counts as large enough
SIZES = np.geomspace(10, 1e6, 2001)
STEEPNESS = np.linspace(1, 6, 101)  # 2 if one rare nucleus is enough, more if several must meet
WITHIN, OUTSIDE = 3, 2  # factors around the paper's size: our interval must lie inside the one, or miss the other


def size_needed(sizes: np.ndarray, alive: np.ndarray, seeds: np.ndarray) -> tuple[float, float, float]:
    """Fit 1 - exp(-(L / L0)^k). Return the size at which it is RELIABLE, and its 95% profile-likelihood interval."""
    rate = -np.log(1 - RELIABLE) * (sizes / SIZES[:, None, None]) ** STEEPNESS[:, None]
    likelihood = (alive * np.log(-np.expm1(-rate)) - (seeds - alive) * rate).sum(axis=2).max(axis=1)
    allowed = SIZES[likelihood >= likelihood.max() - 1.92]  # half the 95% quantile of χ² with one degree of freedom
    return SIZES[likelihood.argmax()], allowed[0], allowed[-1]


def cyclic_size(evidence: Evidence, paper: str) -> Finding:
    rows = evidence.rows("nucleation", punishment="steady", start="random", **FIGURE3)
    counts = np.array([(size, *count_of(some, "C+P+D")) for size, some in rows.groupby("size")])
    best, low, high = size_needed(*counts.T)
    stated = float(paper)
    verdict: Verdict = "undecided"
    if stated / WITHIN <= low and high <= stated * WITHIN:
        verdict = "agrees"
    if high < stated / OUTSIDE or low > stated * OUTSIDE:
        verdict = "differs"
    seen = ", ".join(f"{alive} of {seeds} at L = {size}" for size, alive, seeds in counts)
    bounded = SIZES[0] < low and high < SIZES[-1]
    span = f"from {low:.0f} to {high:.0f}" if bounded else f"above {low:.0f}" if low > SIZES[0] else f"below {high:.0f}"
    detail = (
        f"All three strategies live at round {rows['rounds'].max()} in {seen}. "
        f"By that trend they do so in {RELIABLE:.0%} of runs at a size {span} (95% interval)."
    )
    size, error = (best, (high - low) / ERRORS_IN_INTERVAL) if bounded else (np.nan, np.nan)
    return Finding(verdict, size, error, detail)
