"""What the claims about discontinuous lines share. Such a line is a band, since fronts differ by direction."""

from dataclasses import replace

import pandas as pd

from spatialpgg.analysis.rounding import with_error
from spatialpgg.paper.claims.evidence import Evidence, MissingEvidence, Row, best_thresholds, size_in_words
from spatialpgg.paper.claims.verdicts import Finding

DIRECTIONS = {"slab": "straight", "diagonal": "diagonal"}  # of the front, by the start that makes it
NEEDS_BOTH_FRONTS = "needs a straight and a diagonal front that come to rest between the values tried"


def diagonal_offsets(evidence: Evidence, **where: float) -> pd.DataFrame:
    """Return how far the diagonal front stands above the straight one, as `offset` and `error`, by rising α and Δ."""
    fronts = best_thresholds(evidence.rows("fronts", method="front", **where))
    fronts = fronts.set_index(["alpha", "delta"])
    straight = fronts[fronts["start"] == "slab"]
    diagonal = fronts[fronts["start"] == "diagonal"]

    offset = diagonal["position"] - straight["position"]
    error = (diagonal["error"] ** 2 + straight["error"] ** 2) ** 0.5
    offsets = pd.DataFrame({"offset": offset, "error": error}).dropna()
    if offsets.empty:
        raise MissingEvidence(NEEDS_BOTH_FRONTS)
    return offsets.sort_index()


def position_in_words(threshold: Row) -> str:
    position = with_error(threshold["position"], threshold["error"])
    return f"{position} ({size_in_words(threshold)})"


def mention_droplets(finding: Finding, thresholds: pd.DataFrame, symbol: str) -> Finding:
    """Add to the detail where droplets grow, which shows what happens inside the band.

    Their curvature shifts them, so they take no part in the verdict. `symbol` is that of the parameter scanned.
    """
    droplets = best_thresholds(thresholds)
    if len(droplets) != 2:
        return finding
    of_cooperators, of_defectors = droplets.sort_values("start").to_dict("records")
    sentence = (
        f"A droplet of C grows only above {symbol} = {position_in_words(of_cooperators)}, "
        f"and one of D only below {position_in_words(of_defectors)}."
    )
    return replace(finding, detail=f"{finding.detail} {sentence}")
