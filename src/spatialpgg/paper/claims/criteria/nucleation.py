"""The claim that cyclic dominance arises from a random start only on a very large lattice."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from spatialpgg.analysis.agreement import Verdict
from spatialpgg.paper.claims.evidence import Evidence, count_endings_by_size
from spatialpgg.paper.claims.parts import FIGURE3
from spatialpgg.paper.claims.verdicts import Finding, SeedCount, choices_in_words, judge_choices

ALL_THREE = "C+P+D"
RELIABLE = 0.9  # the chance of survival at which a lattice counts as large enough
AGREES_WITHIN = 3  # our interval must lie within this factor of the paper's size
DIFFERS_BEYOND = 2  # or wholly beyond this factor

# The fit tries every pair of these.
SIZES = np.geomspace(10, 1e6, 2001)
STEEPNESS = np.linspace(1, 6, 101)  # 2 if one rare nucleus is enough, more if several must meet
HALF_CHI_SQUARED = 1.92  # half the 95% quantile of χ² with one degree of freedom


class SizeNeeded(NamedTuple):
    """The L at which all three strategies survive reliably, with its 95% profile-likelihood interval."""

    best: float
    low: float
    high: float

    @property
    def has_upper_bound(self) -> bool:
        return self.high != SIZES[-1]

    @property
    def has_lower_bound(self) -> bool:
        return self.low != SIZES[0]

    def reported(self) -> float:
        """Return the best size, or the only bound if the runs give just one."""
        if not self.has_upper_bound:
            return self.low
        if not self.has_lower_bound:
            return self.high
        return self.best

    def in_words(self) -> str:
        """Return the reported size to two digits, and say so if it is only a bound."""
        size = f"{float(f'{self.reported():.2g}'):.0f}"
        if not self.has_upper_bound:
            return f"{size} or more"
        if not self.has_lower_bound:
            return f"{size} or less"
        return size

    def interval_in_words(self) -> str:
        if self.has_upper_bound:
            return f"{self.low:.0f} to {self.high:.0f}"
        return f"above {self.low:.0f}"


def cyclic_size(evidence: Evidence, paper: str) -> Finding:
    """The size at which 90% of the runs keep all three strategies must be near the paper's, as `_judge_size` says.

    The paper states no shares for its random start, so each set of shares that was run is a choice of ours.
    """
    outcomes = evidence.rows("nucleation", punishment="steady", **FIGURE3)
    sentences = [
        f"We count the runs with all three strategies at round {outcomes['rounds'].max()}, "
        f"and give the 95% interval of the size at which {RELIABLE:.0%} have them."
    ]
    verdicts = []
    fits = []
    for start, rows in outcomes.groupby("start", sort=False):
        counts = count_endings_by_size(rows, ALL_THREE)
        needed = fit_size_needed(counts)
        verdicts.append(_judge_size(float(paper), needed))
        fits.append(needed)
        sentences.append(
            f"From the start {start}: {_counts_in_words(counts)}, so the size is {needed.interval_in_words()}."
        )
    sentences.append(f"The claim {choices_in_words(verdicts)}.")
    sentences += _later_counts_in_words(evidence)

    sizes = [needed.reported() for needed in fits]
    return Finding(
        judge_choices(verdicts),
        measured=(min(sizes) + max(sizes)) / 2,
        detail=" ".join(sentences),
        low=min(sizes),
        high=max(sizes),
        answer=_sizes_in_words(fits),
        in_figures=(
            f"Our sizes come from a curve that is fitted to the plotted shares, where it reaches {RELIABLE:.0%}. "
            "So they lie between the sizes that were run."
        ),
    )


def _sizes_in_words(fits: Sequence[SizeNeeded]) -> str:
    smallest = min(fits, key=SizeNeeded.reported)
    largest = max(fits, key=SizeNeeded.reported)
    if len(fits) == 1:
        return f"The cycle needs a lattice with L of {largest.in_words()}."
    return (
        f"The cycle needs L between {smallest.in_words()} and {largest.in_words()}, "
        "depending on the initial shares, which the paper does not give."
    )


def _judge_size(paper: float, needed: SizeNeeded) -> Verdict:
    if needed.high < paper / DIFFERS_BEYOND or needed.low > paper * DIFFERS_BEYOND:
        return "differs"
    if paper / AGREES_WITHIN <= needed.low and needed.high <= paper * AGREES_WITHIN:
        return "agrees"
    return "undecided"


def fit_size_needed(counts: Mapping[int, SeedCount]) -> SizeNeeded:
    """Fit the chance of survival as 1 - exp(-(L / L0)^k) to the counts at each size L."""
    sizes_run = np.array(list(counts))
    alive = np.array([count.ended_so for count in counts.values()])
    seeds = np.array([count.seeds for count in counts.values()])

    # The axes are the size needed, the steepness k, and the size that was run.
    relative_size = sizes_run / SIZES[:, None, None]
    mean_nuclei = -np.log(1 - RELIABLE) * relative_size ** STEEPNESS[:, None]
    chance = -np.expm1(-mean_nuclei)
    log_likelihood = (alive * np.log(chance) - (seeds - alive) * mean_nuclei).sum(axis=2)

    at_best_steepness = log_likelihood.max(axis=1)
    allowed = SIZES[at_best_steepness >= at_best_steepness.max() - HALF_CHI_SQUARED]
    return SizeNeeded(best=SIZES[at_best_steepness.argmax()], low=allowed[0], high=allowed[-1])


def _later_counts_in_words(evidence: Evidence) -> list[str]:
    """Say how long the cycle lasts, if that was run. It takes no part in the verdict."""
    outcomes = evidence.optional_rows("cycle_life", punishment="steady", **FIGURE3)
    if outcomes.empty:
        return []
    sentences = []
    for (start, rounds), rows in outcomes.groupby(["start", "rounds"], sort=False):
        counts = count_endings_by_size(rows, ALL_THREE)
        sentences.append(f"At round {rounds}, from the start {start}, all three live in {_counts_in_words(counts)}.")
    return sentences


def _counts_in_words(counts: Mapping[int, SeedCount]) -> str:
    return ", ".join(f"{count.ended_so} of {count.seeds} at L = {size}" for size, count in counts.items())
