"""The claim about the tip of the wedge that the mixed phase forms at α = 0.5."""

from dataclasses import replace

import numpy as np
import pandas as pd

from spatialpgg.analysis.agreement import Verdict
from spatialpgg.analysis.rounding import with_error
from spatialpgg.paper.claims.evidence import Evidence, MissingEvidence, stack_tables
from spatialpgg.paper.claims.fronts import diagonal_offsets
from spatialpgg.paper.claims.verdicts import Finding, ValueWithError, judge_interval, judge_parts

ALPHA = 0.5


def mixed_phase_end(evidence: Evidence, paper: str) -> Finding:
    """A number: the interval in r from the last column with a mixed phase to the first with a jump, for both fronts.

    From that jump on, all points must be discontinuous.
    """
    lines = _lines_of_finest_diagram(evidence)
    edges = lines[(lines["below"] == "C+D") | (lines["above"] == "C+D")]
    last_mixed_fine = edges["delta"].max()
    last_edges = edges[edges["delta"] == last_mixed_fine]
    beyond = lines[lines["delta"] > last_mixed_fine]
    jumps = beyond[beyond["order"] == "discontinuous"]
    if last_edges.empty or jumps.empty:
        raise MissingEvidence("needs a column with a mixed phase, and one at a larger Δ with a discontinuous line")

    first_jump = jumps.iloc[0]
    r_of_jump = ValueWithError(first_jump["r"], first_jump["r_error"])
    r_of_tip = ValueWithError(last_edges["r"].mean(), last_edges["r_error"].max())
    offset = _offset_at_smallest_fine(evidence)
    straight = [r_of_jump, r_of_tip]  # the scans start from a slab
    diagonal = [_add(r, offset) for r in straight]
    ends_there = judge_interval(paper, straight + diagonal)

    later = beyond[beyond["delta"] >= first_jump["delta"]]
    stays_discontinuous: Verdict = "agrees" if (later["order"] == "discontinuous").all() else "undecided"
    verdict = judge_parts([ends_there.verdict, stays_discontinuous])

    detail = (
        f"It is last seen at Δ = {last_mixed_fine:g} and r = {r_of_tip.value:.3f}, {np.ptp(last_edges['r']):.3f} wide. "
        f"From Δ = {first_jump['delta']:g} and r = {r_of_jump.value:.3f} on, "
        f"{len(jumps)} of {len(later)} points are discontinuous. "
        f"Near there a diagonal front lies {with_error(offset.value, offset.error)} from the straight one; "
        "the interval covers both."
    )
    crossing = _crossing_in_words(edges, unseen_from=beyond["delta"].min())
    if crossing:
        detail += f" {crossing}"
    in_figures = (
        "The star in a diagram is where the edges of the mixed phase would meet, judging by that diagram's own fines. "
        f"So it varies between diagrams. Our interval spans the points at Δ = {last_mixed_fine:g} and "
        f"{first_jump['delta']:g}, from the finest diagram that has them."
    )
    return replace(ends_there, verdict=verdict, detail=detail, in_figures=in_figures)


def _lines_of_finest_diagram(evidence: Evidence) -> pd.DataFrame:
    """Return the lines of each Δ from the finest diagram that has it, by rising Δ and r.

    figure1_large is not among the sources, since its grid is too coarse for the tip.
    """
    lines = stack_tables(
        evidence.optional_rows("precision_wedge", alpha=ALPHA).assign(rank=1),
        evidence.optional_rows("wedge", alpha=ALPHA).assign(rank=2),
        evidence.rows("figure1", alpha=ALPHA).assign(rank=3),
    )
    best_rank = lines.groupby("delta")["rank"].transform("min")
    lines = lines[lines["rank"] == best_rank]
    return lines.drop_duplicates(["delta", "below", "above"]).sort_values(["delta", "r"])


def _offset_at_smallest_fine(evidence: Evidence) -> ValueWithError:
    """Return how far a diagonal front stands above a straight one, as near to the tip as that was measured."""
    nearest = diagonal_offsets(evidence, alpha=ALPHA).iloc[0]
    return ValueWithError(float(nearest["offset"]), float(nearest["error"]))


def _add(first: ValueWithError, second: ValueWithError) -> ValueWithError:
    return ValueWithError(first.value + second.value, np.hypot(first.error, second.error))


def _crossing_in_words(edges: pd.DataFrame, unseen_from: float) -> str:
    """Say where the wedge's edges would cross, and so whether a sliver, too thin to see, could reach much further.

    The text is empty unless the wedge narrows between the last two columns that have both edges.
    """
    columns = edges.groupby("delta")["r"].agg(lower="min", upper="max", edges="count")
    columns = columns[columns["edges"] == 2].reset_index()
    if len(columns) < 2:
        return ""
    last = columns.iloc[-1]
    before_last = columns.iloc[-2]
    last_width = last["upper"] - last["lower"]
    narrowing = (before_last["upper"] - before_last["lower"]) - last_width
    if narrowing <= 0:
        return ""

    delta = last["delta"] + (last["delta"] - before_last["delta"]) * last_width / narrowing
    r = last["lower"] + (last["lower"] - before_last["lower"]) * last_width / narrowing
    conclusion = "no sliver reaches further" if delta <= unseen_from else "a sliver may reach that far unseen"
    return f"Continued straight on, its two edges cross at Δ = {delta:.2f} and r = {r:.2f}, so {conclusion}."
