"""The claims about which lines of Figure 1 are continuous."""

import pandas as pd

from spatialpgg.analysis.agreement import Verdict
from spatialpgg.analysis.wording import counted, in_a_row
from spatialpgg.paper.claims.evidence import Evidence
from spatialpgg.paper.claims.verdicts import Finding, judge_parts

ORDERS = ("continuous", "discontinuous", "undecided")
CHEAP_ALPHA = 0.1
COSTLY_ALPHAS = (1, 2)


def cheap_all_continuous(evidence: Evidence) -> Finding:
    """Every line of Figure 1 at α = 0.1 must be continuous. One jump refutes the claim, also on a larger lattice."""
    lines = evidence.rows("figure1", alpha=CHEAP_ALPHA)
    larger_diagrams = _larger_diagrams(evidence, CHEAP_ALPHA, "figure1_large", "precision_cheap")

    verdict: Verdict
    if any(_has_order(diagram, "discontinuous") for diagram in [lines, *larger_diagrams]):
        verdict = "differs"
    elif (lines["order"] == "continuous").all():
        verdict = "agrees"
    else:
        verdict = "undecided"

    sentences = []
    doubtful = lines[lines["order"] != "continuous"]
    if not doubtful.empty:
        sentences.append(f"Not shown to be continuous: {_lines_in_words(doubtful)}.")
    sentences += [_larger_diagram_in_words(diagram, CHEAP_ALPHA) for diagram in larger_diagrams]
    answer = _orders_in_a_sentence(lines, CHEAP_ALPHA)
    if verdict == "differs" and not _has_order(lines, "discontinuous"):
        answer += " But a larger lattice shows a discontinuous one."
    return Finding(verdict, _count_orders(lines), detail=" ".join(sentences), answer=answer)


def costly_both_orders(evidence: Evidence) -> Finding:
    """Figure 1 must have a continuous and a discontinuous point at α = 1, and also at α = 2."""
    verdicts = []
    counts = []
    answers = []
    for alpha in COSTLY_ALPHAS:
        lines = evidence.rows("figure1", alpha=alpha)
        verdicts.append(_judge_both_orders(lines))
        counts.append(f"α = {alpha}: {_count_orders(lines)}")
        answers.append(_orders_in_a_sentence(lines, alpha))

    sentences = []  # a larger lattice is only reported
    for alpha in COSTLY_ALPHAS:
        for diagram in _larger_diagrams(evidence, alpha, "figure1_large"):
            sentences.append(_larger_diagram_in_words(diagram, alpha))
    return Finding(judge_parts(verdicts), "; ".join(counts), detail=" ".join(sentences), answer=" ".join(answers))


def _judge_both_orders(lines: pd.DataFrame) -> Verdict:
    if _has_order(lines, "continuous") and _has_order(lines, "discontinuous"):
        return "agrees"
    if _has_order(lines, "undecided"):
        return "undecided"
    return "differs"


def _has_order(lines: pd.DataFrame, order: str) -> bool:
    return order in set(lines["order"])


def _larger_diagrams(evidence: Evidence, alpha: float, *products: str) -> list[pd.DataFrame]:
    """Return the lines at r ≥ 1 of each of these products that is built."""
    diagrams = []
    for product in products:
        lines = evidence.optional_rows(product, alpha=alpha)
        if not lines.empty:
            diagrams.append(lines[lines["r"] >= 1])
    return diagrams


def _count_orders(lines: pd.DataFrame) -> str:
    orders = list(lines["order"])
    return ", ".join(f"{orders.count(order)} {order}" for order in ORDERS)


def _orders_in_a_sentence(lines: pd.DataFrame, alpha: float) -> str:
    orders = list(lines["order"])
    counts = [f"{orders.count(order)} {order}" for order in ORDERS if order in orders]
    found = f"all {orders[0]}" if len(counts) == 1 else in_a_row(counts)
    return f"At α = {alpha:g} we place {counted(len(orders), 'transition')}: {found}."


def _larger_diagram_in_words(lines: pd.DataFrame, alpha: float) -> str:
    return f"At α = {alpha:g} and L = {lines['size'].max()}: {_count_orders(lines)}."


def _lines_in_words(lines: pd.DataFrame) -> str:
    rows = lines.sort_values("delta").to_dict("records")
    return "; ".join(f"{row['below']} to {row['above']} at Δ = {row['delta']:g}" for row in rows)
