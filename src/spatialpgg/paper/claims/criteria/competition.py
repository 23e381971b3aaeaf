"""The claim about Figure 4: adaptive punishers prevail where steady ones lose to plain cooperators."""

from dataclasses import replace

from spatialpgg.analysis.wording import in_a_row
from spatialpgg.paper.claims.evidence import Evidence, count_endings, count_endings_by_size
from spatialpgg.paper.claims.parts import FIGURE4, join_parts, judge_ending
from spatialpgg.paper.claims.verdicts import Finding


def competition(evidence: Evidence) -> Finding:
    """Two outcomes: adaptive C, and steady C+D.

    The paper needs "a sufficiently large cluster", which a small lattice may never form. So the largest counts.
    """
    adaptive = evidence.rows("competition", punishment="adaptive", **FIGURE4)
    on_largest_lattice = adaptive[adaptive["size"] == adaptive["size"].max()]
    steady = evidence.rows("endings", punishment="steady", **FIGURE4)
    parts = [judge_ending(on_largest_lattice, "C"), judge_ending(steady, "C+D")]

    counts = count_endings_by_size(adaptive, "C")
    phrases = [f"{count.ended_so} of {count.seeds} seeds at L = {size}" for size, count in counts.items()]
    mixed = count_endings(steady, "C+D")
    answer = (
        f"Adaptive punishment ends in C in {in_a_row(phrases)}. "
        f"Steady punishment ends in C+D in {mixed.ended_so} of {mixed.seeds}."
    )
    return replace(join_parts(parts), measured=f"C in {', '.join(phrases)}", answer=answer)
