"""Whoever follows a claim to its plot finds the paper's number there."""

import pytest

from spatialpgg.package.shipped_files import studies
from spatialpgg.paper.claims.catalogue import CLAIMS
from spatialpgg.study.reading import as_typed, study_of

# A claim links to the first of its plots that is built.
PLOTS = {
    "baseline_survival": ["precision_survival", "figure1"],
    "baseline_dominance": ["precision_dominance", "figure1"],
    "mixed_phase_end": ["precision_wedge", "wedge", "figure1"],
    "fine_at_r1": ["precision_fine", "fine"],
    "limit_alpha1": ["limit_alpha1"],
    "mixed_alpha2": ["mixed_alpha2"],
    "limit_alpha2": ["limit_alpha2"],
    "cyclic_size": ["nucleation"],
}


def marked_numbers(product):
    settings = product.settings()
    numbers = [mark["r"] for mark in settings.get("marks", ())]
    for points in settings.get("figure", {}).get("points", ()):
        (number,) = points.get("x") or points["y"]
        assert points["label"] == f"the paper's {number:g}"
        numbers.append(number)
    return numbers


def test_every_number_of_the_paper_has_a_plot():
    assert PLOTS.keys() == {name for name, claim in CLAIMS.items() if claim.number}


@pytest.mark.parametrize("name", ["paper", "full", "smoke"])
def test_each_plot_of_a_claim_marks_its_number(name):
    products = {product.name: product for product in study_of(as_typed([studies()[name]])).products}
    for claim, plots in PLOTS.items():
        in_study = [plot for plot in plots if plot in products]
        unmarked = [plot for plot in in_study if float(CLAIMS[claim].number) not in marked_numbers(products[plot])]
        assert (claim, bool(in_study), unmarked) == (claim, True, [])
