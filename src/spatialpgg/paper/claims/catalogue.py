"""What the paper says, and which function judges each claim."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from spatialpgg.paper.claims.criteria.baselines import baseline_dominance, baseline_survival, mixed_alpha2
from spatialpgg.paper.claims.criteria.competition import competition
from spatialpgg.paper.claims.criteria.cost_shift import cost_shifts_lines
from spatialpgg.paper.claims.criteria.cycle import cyclic
from spatialpgg.paper.claims.criteria.fine import fine_at_r1
from spatialpgg.paper.claims.criteria.interface import interface
from spatialpgg.paper.claims.criteria.limits import limit_alpha1, limit_alpha2
from spatialpgg.paper.claims.criteria.nucleation import cyclic_size
from spatialpgg.paper.claims.criteria.orders import cheap_all_continuous, costly_both_orders
from spatialpgg.paper.claims.criteria.punishers import border_punishers, negligible_cost
from spatialpgg.paper.claims.criteria.resolution import cheap_always_resolves
from spatialpgg.paper.claims.criteria.wedge import mixed_phase_end
from spatialpgg.paper.claims.verdicts import Finding

Basis = Literal["number", "statement", "choice", "calibration"]
OUR_BOUND = "rests on our bound, since the paper gives no number"
OUR_START = "rests on our start, which the paper does not specify"


@dataclass(frozen=True)
class Claim:
    says: str
    criterion: Callable[..., Finding]  # takes the evidence, and the number if there is one
    basis: Basis
    number: str = ""  # as printed
    note: str = ""  # what limits the verdict's worth
    repeats: str = ""  # the claim whose measurement it shares


CLAIMS = {
    "baseline_survival": Claim(
        says="Without punishment, cooperators survive above r = 3.74",
        criterion=baseline_survival,
        basis="number",
        number="3.74",
    ),
    "baseline_dominance": Claim(
        says="Without punishment, they take over above r = 5.49",
        criterion=baseline_dominance,
        basis="number",
        number="5.49",
    ),
    "cheap_all_continuous": Claim(
        says="At α = 0.1 every transition is continuous",
        criterion=cheap_all_continuous,
        basis="statement",
    ),
    "cheap_always_resolves": Claim(
        says="At α = 0.1 and 0.5, some Δ gives pure C at every r down to 1",
        criterion=cheap_always_resolves,
        basis="statement",
    ),
    "mixed_phase_end": Claim(
        says="At α = 0.5 the mixed phase ends at r = 2.7, and a discontinuous line goes on",
        criterion=mixed_phase_end,
        basis="number",
        number="2.7",
    ),
    "fine_at_r1": Claim(
        says="At α = 0.5 and r = 1, C wins for Δ > 6.5",
        criterion=fine_at_r1,
        basis="calibration",
        number="6.5",
        note="this number chose our reading of the model, so it tests nothing",
    ),
    "limit_alpha1": Claim(
        says="At α = 1 no Δ sustains cooperation below r = 2.48",
        criterion=limit_alpha1,
        basis="number",
        number="2.48",
    ),
    "mixed_alpha2": Claim(
        says="At α = 2 the mixed phase starts at r = 3.74",
        criterion=mixed_alpha2,
        basis="number",
        number="3.74",
        note="the same measurement as baseline_survival, so it is not counted again",
        repeats="baseline_survival",
    ),
    "limit_alpha2": Claim(
        says="At α = 2 pure C is out of reach below r = 3.99",
        criterion=limit_alpha2,
        basis="number",
        number="3.99",
    ),
    "costly_both_orders": Claim(
        says="α = 1 and α = 2 each show both orders of transition",
        criterion=costly_both_orders,
        basis="statement",
    ),
    "cost_shifts_lines": Claim(
        says="Both thresholds move to larger r as α grows",
        criterion=cost_shifts_lines,
        basis="statement",
    ),
    "interface": Claim(
        says="Adaptive punishment smooths a rough interface, fades, and ends in C; "
        "steady punishment roughens it and ends in D",
        criterion=interface,
        basis="choice",
        note=OUR_START,
    ),
    "cyclic": Claim(
        says="Steady punishment gives cyclic dominance where adaptive punishment gives C",
        criterion=cyclic,
        basis="choice",
        note=OUR_START,
    ),
    "cyclic_size": Claim(
        says="From a random start that state needs L = 7000",
        criterion=cyclic_size,
        basis="choice",
        number="7000",
        note=OUR_START,
    ),
    "competition": Claim(
        says="At r = 4.5 adaptive punishment ends in C; steady punishers die out and C+D remains",
        criterion=competition,
        basis="calibration",
        note="this figure helped to choose our reading of the model, so it tests nothing",
    ),
    "border_punishers": Claim(
        says="Adaptive punishers live only at the borders of domains",
        criterion=border_punishers,
        basis="choice",
        note=OUR_BOUND,
    ),
    "negligible_cost": Claim(
        says="Their cost to the whole population is negligible",
        criterion=negligible_cost,
        basis="choice",
        note=OUR_BOUND,
    ),
}
