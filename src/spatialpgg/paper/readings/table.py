"""The table of the kind `readings`: the verdicts on three claims under each reading of the model."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace

import pandas as pd

from spatialpgg.analysis.wilson import wilson
from spatialpgg.paper.claims.catalogue import CLAIMS, Claim
from spatialpgg.paper.claims.criteria.fine import judge_fine
from spatialpgg.paper.claims.criteria.limits import judge_lowest_band
from spatialpgg.paper.claims.evidence import Evidence, best_thresholds, count_endings
from spatialpgg.paper.claims.judging import judge_claim
from spatialpgg.paper.claims.parts import FIGURE4, judge_ending
from spatialpgg.paper.claims.rows import MEANINGS as CLAIM_MEANINGS
from spatialpgg.paper.claims.verdicts import Finding
from spatialpgg.paper.readings.product import Readings
from spatialpgg.store.job import Job

MEANINGS = {"reading": "who raises the punishing activity, and when it decays"} | CLAIM_MEANINGS
OF_CLAIMS_ALONE = ["default_verdict", "answer", "rule", "in_figures", "topic", "symbol", "central"]  # columns
ERRORS_IN_INTERVAL = 3.92  # the width of a normal 95% interval


@dataclass(frozen=True)
class ReadingCriteria:
    """The criteria of three claims, for the rows that one reading has in three products."""

    reading: str
    fine_product: str
    limit_product: str
    competition_product: str

    def claims(self) -> dict[str, Claim]:
        """Return the three claims, with these criteria in place of their own."""
        return {
            "fine_at_r1": replace(CLAIMS["fine_at_r1"], criterion=self.fine_at_r1),
            "limit_alpha1": replace(CLAIMS["limit_alpha1"], criterion=self.limit_alpha1),
            "competition": replace(CLAIMS["competition"], criterion=self.competition),
        }

    def fine_at_r1(self, evidence: Evidence, paper: str) -> Finding:
        thresholds = evidence.rows(self.fine_product, reading=self.reading, r=1, alpha=0.5)
        return judge_fine(thresholds, paper)

    def limit_alpha1(self, evidence: Evidence, paper: str) -> Finding:
        large_fines = evidence.rows(self.limit_product, reading=self.reading, alpha=1)
        return judge_lowest_band(best_thresholds(large_fines), large_fines, paper)

    def competition(self, evidence: Evidence) -> Finding:
        """An outcome: adaptive C. The steady model is the same under every reading."""
        outcomes = evidence.rows(self.competition_product, reading=self.reading, punishment="adaptive", **FIGURE4)
        ending = judge_ending(outcomes, "C")
        count = count_endings(outcomes, "C")
        share = count.ended_so / count.seeds
        low, high = wilson(count.ended_so, count.seeds)
        error = (high - low) / ERRORS_IN_INTERVAL
        return Finding(ending.verdict, share, error, detail=f"{ending.text}.")


def make_table(job: Job) -> None:
    product = Readings.from_settings(job.settings)
    tables = dict(zip(product.source_names, job.tables(), strict=True))
    job.write_table(product.name, judge_readings(tables), MEANINGS)


def judge_readings(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Return a row for each reading and claim.

    `tables` are those of the fine at r = 1, of the limit at α = 1, and of Figure 4's endings, in that order.
    """
    fine_product, limit_product, competition_product = tables
    no_targets = dict.fromkeys(tables, "")  # all three are built, so no row asks for a target
    records = []
    for reading in tables[fine_product]["reading"].unique():
        criteria = ReadingCriteria(reading, fine_product, limit_product, competition_product)
        for name, claim in criteria.claims().items():
            row = judge_claim(name, claim, Evidence(tables, no_targets))
            records.append({"reading": reading, **asdict(row)})
    return pd.DataFrame(records).drop(columns=OF_CLAIMS_ALONE)
