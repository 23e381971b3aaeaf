"""The claims that a line never gets below a certain r, however large the fine."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from spatialpgg.analysis.agreement import NEAR, Verdict
from spatialpgg.analysis.rounding import as_interval, with_error
from spatialpgg.analysis.wording import in_a_row
from spatialpgg.paper.claims.evidence import Evidence, MissingEvidence, as_thresholds, best_thresholds, stack_tables
from spatialpgg.paper.claims.fronts import DIRECTIONS, NEEDS_BOTH_FRONTS, mention_droplets, position_in_words
from spatialpgg.paper.claims.verdicts import Finding, ValueWithError, judge_interval

FLAT = 0.005  # a line that falls by less over its last step in Δ, beyond its errors, has reached its plateau


class LowestPoint(NamedTuple):
    """The lowest r at which one front stands still."""

    r: ValueWithError
    may_fall_further: bool  # at a larger Δ
    detail: str


def limit_alpha1(evidence: Evidence, paper: str) -> Finding:
    """A number: the lowest r, over all Δ, of the line at α = 1 that has D below it."""
    return _judge_limit(evidence, paper, alpha=1, below="D")


def limit_alpha2(evidence: Evidence, paper: str) -> Finding:
    """A number: the lowest r, over all Δ, of the line at α = 2 that has C above it."""
    return _judge_limit(evidence, paper, alpha=2, above="C")


def _judge_limit(evidence: Evidence, paper: str, alpha: float, **phase_beside_line: str) -> Finding:
    large_fines = evidence.rows(f"limit_alpha{alpha:g}", alpha=alpha)
    precise = best_thresholds(evidence.optional_rows("precision_limits", alpha=alpha))
    diagram = as_thresholds(evidence.rows("figure1", alpha=alpha, **phase_beside_line))
    line = stack_tables(precise, best_thresholds(large_fines), diagram)  # the closest measurements come first
    finding = judge_lowest_band(line, large_fines, paper)

    where_diagram_ends = large_fines[large_fines["delta"] == diagram["delta"].max()]
    in_figures = (
        "Our interval spans the lowest points of the two curves in the plot, each chosen by its upper error bound. "
        f"Figure 1 shows only the straight front, from other runs, and only up to Δ = {diagram['delta'].max():g}."
    )
    if not precise.empty:
        fines = in_a_row([f"{delta:g}" for delta in precise["delta"].unique()])
        in_figures += f" At Δ = {fines} we take the values from larger lattices in place of the plot's."
    remark = _band_in_words(where_diagram_ends, paper, finding.verdict)
    finding = replace(finding, remark=remark, in_figures=in_figures)
    droplets = evidence.optional_rows("precision_droplets", alpha=alpha)
    return mention_droplets(finding, droplets, "r")


def judge_lowest_band(line: pd.DataFrame, large_fines: pd.DataFrame, paper: str) -> Finding:
    """Judge the band between the lowest points of a straight and a diagonal front.

    `line` has the points that could be placed. `large_fines` has the scans at the largest Δ, placed or not.
    """
    without_line = large_fines[large_fines["above"] == ""]
    if not without_line.empty and (without_line["below"] == "C").all():
        delta = without_line["delta"].iloc[0]
        return Finding("differs", math.nan, detail=f"At Δ = {delta:g} the phase is C at every r scanned.")

    borders_mixed_phase = large_fines["above"].str.contains("+", regex=False).all()
    starts = ["slab"] if borders_mixed_phase else list(DIRECTIONS)  # a continuous line has no direction
    largest_fine = large_fines["delta"].max()
    lowest_points = [_lowest_point(line[line["start"] == start], largest_fine) for start in starts]

    finding = judge_interval(paper, [point.r for point in lowest_points])
    finding = replace(finding, detail=" ".join(point.detail for point in lowest_points))

    # A line that still falls may yet reach a value below it, or pass one that it has reached.
    may_fall_further = any(point.may_fall_further for point in lowest_points)
    is_above_paper = finding.low > float(paper)
    if may_fall_further and (is_above_paper or finding.verdict == "agrees"):
        return replace(finding, verdict="undecided")
    return finding


def _lowest_point(front: pd.DataFrame, largest_fine: float) -> LowestPoint:
    """Find the lowest point of one front. Of several rows with the same Δ, the first counts."""
    points = front.drop_duplicates("delta").sort_values("delta")
    if len(points) < 2:
        raise MissingEvidence(f"{NEEDS_BOTH_FRONTS}, at two values of Δ or more")

    upper_bounds = points["position"] + NEAR * points["error"]  # so that noise does not set the minimum
    lowest = points.iloc[int(np.argmin(upper_bounds))]

    last = points.iloc[-1]
    before_last = points.iloc[-2]
    fall = before_last["position"] - last["position"]
    fall_error = np.hypot(before_last["error"], last["error"])
    still_falls = fall > FLAT + NEAR * fall_error
    end_is_unplaced = last["delta"] < largest_fine

    direction = DIRECTIONS[lowest["start"]]
    detail = (
        f"A {direction} front is lowest at Δ = {lowest['delta']:g}, with r = {position_in_words(lowest)}. "
        f"From Δ = {before_last['delta']:g} to {last['delta']:g} it moves by {with_error(-fall, fall_error)}"
    )
    detail += ", so it still falls." if still_falls else "."
    if end_is_unplaced:
        detail += f" At Δ = {largest_fine:g} it could not be placed."

    r = ValueWithError(lowest["position"], lowest["error"])
    return LowestPoint(r, still_falls or end_is_unplaced, detail)


def _band_in_words(thresholds: pd.DataFrame, paper: str, verdict: Verdict) -> str:
    """Give the band at one Δ, if both fronts are placed there.

    At the diagram's largest Δ, this says where the paper may have stopped. It decides nothing.
    """
    fronts = best_thresholds(thresholds)
    if len(fronts) != len(DIRECTIONS):
        return ""
    positions = fronts[["position", "error"]].to_numpy()
    band = judge_interval(paper, [ValueWithError(position, error) for position, error in positions])
    text = (
        f"At Δ = {fronts['delta'].iloc[0]:g}, where our Figure 1 ends, "
        f"the line is at r = {as_interval(band.low, band.high, band.error)}."
    )
    if band.verdict == "agrees" and verdict != "agrees":
        text += " The paper's number fits there, but its claim is about every fine."
    return text
