"""The claims about the two continuous lines without punishment, and the one at α = 2 that repeats the first."""

from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from spatialpgg.analysis.agreement import FAR, NEAR, Verdict
from spatialpgg.analysis.rounding import with_error
from spatialpgg.analysis.wording import in_a_row
from spatialpgg.lines.percolation import EXPONENTS
from spatialpgg.paper.claims.evidence import Evidence, MissingEvidence, as_thresholds, best_thresholds, size_in_words
from spatialpgg.paper.claims.verdicts import Finding, judge_number, judge_parts

LineName = Literal["survival", "dominance"]  # where cooperators first survive, and where they take over
METHODS = {
    "scan": "From the phases on either side of the line",
    "front": "From where a front stands still",
    "onset": "From where the density of the minority vanishes",
    "decay": "From where the density of the minority decays as a power of time",
}


class Baseline(NamedTuple):
    """The r of a line at Δ = 0."""

    position: float
    error: float
    method: str  # how it was found, in sentences
    in_figures: str  # how it relates to the points of Figure 1 at Δ = 0


def baseline_survival(evidence: Evidence, paper: str) -> Finding:
    """A number: the r above which cooperators survive at Δ = 0."""
    return _judge_baseline(evidence, paper, "survival")


def baseline_dominance(evidence: Evidence, paper: str) -> Finding:
    """A number: the r above which the defectors die out at Δ = 0."""
    return _judge_baseline(evidence, paper, "dominance")


def mixed_alpha2(evidence: Evidence, paper: str) -> Finding:
    """A number: the line of survival at Δ = 0, where α drops out. No fine may lower that line at α = 2."""
    small_fines = best_thresholds(evidence.rows("mixed_alpha2", alpha=2))
    diagram = as_thresholds(evidence.rows("figure1", alpha=2, below="D"))
    baseline = _measure_baseline(evidence, "survival")
    lines = pd.concat([small_fines, diagram])
    lines = lines[lines["delta"] > 0].sort_values("position")
    if lines.empty:
        raise MissingEvidence("needs a line at α = 2 and Δ > 0")

    starts_there = judge_number(paper, baseline.position, baseline.error)
    verdict = judge_parts([starts_there, _judge_none_lower(lines, baseline)])

    lowest = lines.iloc[0]
    detail = (
        f"At Δ = 0. {baseline.method} For {len(lines)} values of Δ > 0, cooperators survive only above "
        f"r = {with_error(lowest['position'], lowest['error'])} (Δ = {lowest['delta']:g}) or more."
    )
    in_figures = f"The plot shows only Δ > 0, where the line must not be lower. {baseline.in_figures}"
    return Finding(verdict, baseline.position, baseline.error, detail, in_figures=in_figures)


def _judge_none_lower(lines: pd.DataFrame, baseline: Baseline) -> Verdict:
    errors_above_baseline = (lines["position"] - baseline.position) / np.hypot(lines["error"], baseline.error)
    least = errors_above_baseline.min()
    if least > -NEAR:
        return "agrees"
    if least < -FAR:
        return "differs"
    return "undecided"


def _judge_baseline(evidence: Evidence, paper: str, line: LineName) -> Finding:
    baseline = _measure_baseline(evidence, line)
    verdict = judge_number(paper, baseline.position, baseline.error)

    detail = baseline.method
    exponents = _exponents_in_words(evidence, line)
    if exponents:
        detail += f" The density vanishes with {exponents}; directed percolation has {EXPONENTS[2].beta}."
    return Finding(verdict, baseline.position, baseline.error, detail, in_figures=baseline.in_figures)


def _measure_baseline(evidence: Evidence, line: LineName) -> Baseline:
    """Return the closer threshold if that target is built, and else the mean of Figure 1's scans."""
    precise = best_thresholds(evidence.optional_rows(f"precision_{line}", delta=0))
    if not precise.empty:
        return _from_threshold(precise.iloc[-1])
    if line == "survival":
        return _mean_of_scans(evidence.rows("figure1", delta=0, below="D"))
    return _mean_of_scans(evidence.rows("figure1", delta=0, above="C"))


def _from_threshold(threshold: pd.Series) -> Baseline:
    method = f"{METHODS[threshold['method']]}, after {threshold['rounds']} rounds, {size_in_words(threshold)}."
    if threshold["method"] == "decay":
        method += " That method assumes directed percolation."
    in_figures = (
        f"Our value comes from runs for this line alone ({size_in_words(threshold)}). "
        "Figure 1 places it from other runs, so its points at Δ = 0 are not the same number."
    )
    return Baseline(threshold["position"], threshold["error"], method, in_figures)


def _mean_of_scans(scans: pd.DataFrame) -> Baseline:
    """Average the panels. They have their own seeds but share the method's other faults, so only one error shrinks."""
    seed_variance = (scans["seed_error"] ** 2).mean() / len(scans)
    time_variance = scans["time_shift"].mean() ** 2
    other_variance = (scans["r_error"] ** 2 - scans["seed_error"] ** 2 - scans["time_shift"] ** 2).mean()
    shared_variance = time_variance + other_variance
    error = np.sqrt(seed_variance + shared_variance)
    method = f"The mean of {len(scans)} columns of Figure 1, on lattices up to L = {scans['size'].max()}."
    values = in_a_row([f"{r:.3f}" for r in scans["r"]])
    in_figures = f"Our value is the mean over the panels of Figure 1, each with its own seeds: r = {values} at Δ = 0."
    return Baseline(scans["r"].mean(), error, method, in_figures)


def _exponents_in_words(evidence: Evidence, line: LineName) -> str:
    """List the critical exponents that were fitted, if any. They take no part in the verdict."""
    fits = best_thresholds(evidence.optional_rows(f"precision_{line}"))
    exponents = []
    for fit in fits.to_dict("records"):
        if fit["method"] == "onset":
            beta = with_error(fit["exponent"], fit["exponent_error"])
            exponents.append(f"β = {beta} at Δ = {fit['delta']:g}")
    return " and ".join(exponents)
