"""The claim that cyclic dominance arises from a random start only on a very large lattice."""

import numpy as np

from spatialpgg.paper.claims.evidence import Evidence, count_of
from spatialpgg.paper.claims.mechanisms import FIGURE3
from spatialpgg.paper.claims.verdicts import Finding, Verdict, counted, of_choices

ALL = "C+P+D"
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
    """The paper states no shares for its random start, so each set of shares that was run is one choice."""
    rows, verdicts, sizes, texts = evidence.rows("nucleation", punishment="steady", **FIGURE3), [], [], []
    for start, some in rows.groupby("start", sort=False):
        counts = np.array([(size, *count_of(at_size, ALL)) for size, at_size in some.groupby("size")])
        best, low, high = size_needed(*counts.T)
        verdicts.append(_of_size(float(paper), low, high))
        sizes.append(low if high == SIZES[-1] else high if low == SIZES[0] else best)
        seen = ", ".join(f"{alive} of {seeds} at L = {size}" for size, alive, seeds in counts)
        span = f"above {low:.0f}" if high == SIZES[-1] else f"{low:.0f} to {high:.0f}"
        texts.append(f"From the start {start}: {seen}, so the size is {span}.")
    detail = (
        f"We count the runs with all three strategies at round {rows['rounds'].max()}, and give the 95% interval of "
        f"the size at which {RELIABLE:.0%} have them. {' '.join(texts)} "
        f"The claim {counted(verdicts)}.{_lasting(evidence)}"
    )
    low, high = min(sizes), max(sizes)
    remark = f"the range is over {len(sizes)} sets of shares at the start"
    return Finding(of_choices(verdicts), (low + high) / 2, np.nan, detail, low, high, remark)


def _of_size(stated: float, low: float, high: float) -> Verdict:
    if high < stated / OUTSIDE or low > stated * OUTSIDE:
        return "differs"
    return "agrees" if stated / WITHIN <= low and high <= stated * WITHIN else "undecided"


def _lasting(evidence: Evidence) -> str:
    if (rows := evidence.rows_if_any("cycle_life", punishment="steady", **FIGURE3)).empty:
        return ""
    texts = []
    for (start, rounds), some in rows.groupby(["start", "rounds"], sort=False):
        each = ("{} of {} at L = {}".format(*count_of(at_size, ALL), size) for size, at_size in some.groupby("size"))
        texts.append(f" At round {rounds}, from the start {start}, all three live in {', '.join(each)}.")
    return "".join(texts)
