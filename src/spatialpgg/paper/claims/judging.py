"""Apply the criteria to a study's tables, and turn each finding into a row."""

import math
from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from spatialpgg.analysis.effort import extent
from spatialpgg.paper.claims.catalogue import CLAIMS, Claim
from spatialpgg.paper.claims.evidence import Evidence, MissingEvidence, best_thresholds
from spatialpgg.paper.claims.rows import ClaimRow
from spatialpgg.paper.claims.verdicts import Finding, nearest_in_interval
from spatialpgg.products.base import DEFAULT_TARGETS

VALUE_DIGITS = 5  # significant
ERROR_DIGITS = 2


def judge_claims(tables: Mapping[str, pd.DataFrame], targets: Mapping[str, str]) -> list[ClaimRow]:
    """Judge every claim, and note where its verdict depends on a longer target.

    `tables` are those of the products that are built, and `targets` those of all products.
    """
    default_tables = {product: table for product, table in tables.items() if targets[product] in DEFAULT_TARGETS}
    rows = []
    for name, claim in CLAIMS.items():
        evidence = Evidence(tables, targets)
        row = judge_claim(name, claim, evidence)
        by_default = row
        if len(default_tables) < len(tables):
            by_default = judge_claim(name, claim, Evidence(default_tables, targets))

        needs = by_default.needs
        if not needs and by_default.verdict != row.verdict:
            needs = " ".join(_longer_targets_used(evidence))
        rows.append(replace(row, needs=needs, default_verdict=by_default.verdict))
    return rows


def judge_claim(name: str, claim: Claim, evidence: Evidence) -> ClaimRow:
    """Judge one claim on evidence that no other has read. It is undecided if it lacks what it needs."""
    needs = ""
    try:
        finding = claim.criterion(evidence, claim.number) if claim.number else claim.criterion(evidence)
    except MissingEvidence as missing:
        finding = Finding("undecided", math.nan, detail=f"This {missing}.")
        needs = missing.target

    products = dict.fromkeys(used.product for used in evidence.used)
    return ClaimRow(
        claim=name,
        paper=claim.number or claim.says,
        measured=_as_cell(finding.measured, VALUE_DIGITS),
        error=_as_cell(finding.error, ERROR_DIGITS),
        verdict=finding.verdict,
        says=claim.says,
        detail=_detail_with_hint(finding, evidence),
        note=claim.note,
        evidence=";".join(f"{product}.png" for product in products),
        basis=claim.basis,
        repeats=claim.repeats,
        low=_as_cell(finding.low, VALUE_DIGITS),
        high=_as_cell(finding.high, VALUE_DIGITS),
        difference=_as_cell(_difference(claim, finding), ERROR_DIGITS),
        remark=finding.remark,
        needs=needs,
        size=_extent_used(evidence, "size"),
        rounds=_extent_used(evidence, "rounds"),
        seeds=_extent_used(evidence, "seeds"),
        answer=finding.answer,
        rule=claim.rule,
        in_figures=finding.in_figures,
        topic=claim.topic,
        symbol=claim.symbol,
        central="yes" if claim.is_central else "",
    )


def _longer_targets_used(evidence: Evidence) -> list[str]:
    targets = dict.fromkeys(evidence.targets[used.product] for used in evidence.used)
    return [target for target in targets if target not in DEFAULT_TARGETS]


def _detail_with_hint(finding: Finding, evidence: Evidence) -> str:
    sentences = []
    if finding.detail:
        sentences.append(finding.detail)
    if evidence.missed_targets:
        targets = " or ".join(dict.fromkeys(evidence.missed_targets))
        sentences.append(f"The longer target {targets} would sharpen this.")
    return " ".join(sentences)


def _extent_used(evidence: Evidence, column: str) -> str:
    """Return the range of a column over the rows that were read. Of thresholds, only the best rows count."""
    values = []
    for used in evidence.used:
        is_of_thresholds = "position" in used.rows
        rows = best_thresholds(used.rows) if is_of_thresholds else used.rows
        if column in rows:
            values += list(rows[column])
    return extent(values)


def _difference(claim: Claim, finding: Finding) -> float:
    """Return our number, or the nearest point of our interval, less the paper's."""
    if not claim.number or isinstance(finding.measured, str):
        return math.nan
    paper = float(claim.number)
    if math.isnan(finding.low):
        return finding.measured - paper
    return nearest_in_interval(paper, finding.low, finding.high) - paper


def _as_cell(value: float | str, digits: int) -> str:
    if isinstance(value, str):
        return value
    if math.isnan(value):
        return ""
    rounded = float(f"{value:.{digits}g}")
    return f"{rounded:g}"  # 3800, where the line above has 3.8e+03
