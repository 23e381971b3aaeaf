"""What the paper says, and which function judges each claim."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from spatialpgg.analysis.agreement import FAR, NEAR
from spatialpgg.paper.bounds import BORDERS, SMALL_SHARES
from spatialpgg.paper.claims.criteria.advantage import FEWEST_TO_REFUTE, adaptive_beats_steady
from spatialpgg.paper.claims.criteria.baselines import baseline_dominance, baseline_survival, mixed_alpha2
from spatialpgg.paper.claims.criteria.competition import competition
from spatialpgg.paper.claims.criteria.cost_shift import cost_shifts_lines
from spatialpgg.paper.claims.criteria.cycle import cyclic
from spatialpgg.paper.claims.criteria.fine import fine_at_r1
from spatialpgg.paper.claims.criteria.interface import interface
from spatialpgg.paper.claims.criteria.limits import limit_alpha1, limit_alpha2
from spatialpgg.paper.claims.criteria.nucleation import AGREES_WITHIN, DIFFERS_BEYOND, RELIABLE, cyclic_size
from spatialpgg.paper.claims.criteria.orders import cheap_all_continuous, costly_both_orders
from spatialpgg.paper.claims.criteria.punishers import border_punishers, negligible_cost
from spatialpgg.paper.claims.criteria.resolution import cheap_always_resolves
from spatialpgg.paper.claims.criteria.wedge import mixed_phase_end
from spatialpgg.paper.claims.rule_texts import CHOICES, INTERVAL, NUMBER, OUTCOME, PARTS, SIGN
from spatialpgg.paper.claims.verdicts import Finding

Basis = Literal["number", "statement", "choice", "calibration"]
OUR_BOUND = "rests on our bound, since the paper gives no number"
OUR_START = "rests on our start, which the paper does not specify"
BOUNDS = f"bounds from {SMALL_SHARES[0]:.0%} to {SMALL_SHARES[-1]:.0%}"
LIMIT = (
    "For a straight and for a diagonal front, we take the lowest r at which it stands still, over all fines tried. "
    f"{INTERVAL} If the line still falls at the largest fine, the claim is undecided, unless we are already too low."
)


@dataclass(frozen=True)
class Claim:
    says: str
    topic: str  # what it is about, as it stands in a list
    criterion: Callable[..., Finding]  # takes the evidence, and the number if there is one
    rule: str  # the criterion in words
    basis: Basis
    symbol: str = ""  # of the quantity that the number is of
    number: str = ""  # as printed
    note: str = ""  # what limits the verdict's worth
    repeats: str = ""  # the claim whose measurement it shares
    is_central: bool = False  # the answer opens with it


CLAIMS = {
    "adaptive_beats_steady": Claim(
        says="Self-organization makes punishment significantly more effective",
        topic="the greater effect of adaptive punishment",
        criterion=adaptive_beats_steady,
        rule=(
            "At each α and Δ, the better model sustains cooperation from a random start at the lower r, "
            f"by {FAR} standard errors beyond all allowances. The claim agrees if that is the adaptive model at over "
            "half of the points where the two could differ, and the steady one at none. It differs if the steady "
            f"model is better at {FEWEST_TO_REFUTE} points or more, and at no fewer than the adaptive one. "
            "Equal Δ and equal cost must give the same verdict."
        ),
        basis="choice",
        note="rests on our measure of effectiveness, and on our lattice size and initial shares",
        is_central=True,
    ),
    "baseline_survival": Claim(
        says="Without punishment, cooperators survive above r = 3.74",
        topic="the threshold for survival without punishment",
        criterion=baseline_survival,
        rule=NUMBER,
        basis="number",
        symbol="r",
        number="3.74",
    ),
    "baseline_dominance": Claim(
        says="Without punishment, cooperators take over above r = 5.49",
        topic="the threshold for full cooperation without punishment",
        criterion=baseline_dominance,
        rule=NUMBER,
        basis="number",
        symbol="r",
        number="5.49",
    ),
    "cheap_all_continuous": Claim(
        says="At α = 0.1 every transition is continuous",
        topic="continuous transitions under cheap punishment",
        criterion=cheap_all_continuous,
        rule=(
            "It agrees if every point of Figure 1 at α = 0.1 is continuous. "
            "It differs if one is discontinuous, there or on a larger lattice."
        ),
        basis="statement",
    ),
    "cheap_always_resolves": Claim(
        says="At α = 0.1 and 0.5, some Δ gives pure C at every r down to 1",
        topic="full cooperation at any r under cheap punishment",
        criterion=cheap_always_resolves,
        rule=(
            "At α = 0.1, some Δ must end in pure C at every r tried, r = 1 among them. "
            f"We only report α = 0.5. {OUTCOME}"
        ),
        basis="statement",
    ),
    "mixed_phase_end": Claim(
        says="At α = 0.5 the mixed phase ends at r = 2.7, and a discontinuous line goes on",
        topic="the end of the mixed phase at α = 0.5",
        criterion=mixed_phase_end,
        rule=(
            "Our interval reaches from the last Δ with a mixed phase to the first with a discontinuous line. "
            f"{INTERVAL} To agree, all later points must also be discontinuous."
        ),
        basis="number",
        symbol="r",
        number="2.7",
    ),
    "fine_at_r1": Claim(
        says="At α = 0.5 and r = 1, C wins for Δ > 6.5",
        topic="the fine that suffices at r = 1",
        criterion=fine_at_r1,
        rule=f"Our interval spans a straight and a diagonal front. {INTERVAL}",
        basis="calibration",
        symbol="Δ",
        number="6.5",
        note="this number chose our reading of the model, so it tests nothing",
    ),
    "limit_alpha1": Claim(
        says="At α = 1 no Δ sustains cooperation below r = 2.48",
        topic="the lowest r for cooperation at α = 1",
        criterion=limit_alpha1,
        rule=LIMIT,
        basis="number",
        symbol="r",
        number="2.48",
    ),
    "mixed_alpha2": Claim(
        says="At α = 2 the mixed phase starts at r = 3.74",
        topic="the start of the mixed phase at α = 2",
        criterion=mixed_alpha2,
        rule=(
            f"We take the threshold at Δ = 0. {NUMBER} "
            f"No fine may lower it: the claim is undecided if one does so by {NEAR} errors, and differs if by {FAR}."
        ),
        basis="number",
        symbol="r",
        number="3.74",
        note="the same measurement as the threshold for survival without punishment, so it is not counted again",
        repeats="baseline_survival",
    ),
    "limit_alpha2": Claim(
        says="At α = 2 pure C is out of reach below r = 3.99",
        topic="the lowest r for full cooperation at α = 2",
        criterion=limit_alpha2,
        rule=LIMIT,
        basis="number",
        symbol="r",
        number="3.99",
    ),
    "costly_both_orders": Claim(
        says="α = 1 and α = 2 each show both orders of transition",
        topic="both orders of transition under costly punishment",
        criterion=costly_both_orders,
        rule=(
            "It agrees if Figure 1 has a continuous and a discontinuous point at each of the two costs. "
            "It differs if one of these panels lacks an order, and has no undecided point."
        ),
        basis="statement",
    ),
    "cost_shifts_lines": Claim(
        says="As α grows, cooperators need a larger r both to survive and to take over",
        topic="the rise of the thresholds with the cost",
        criterion=cost_shifts_lines,
        rule=(
            "At each Δ > 0 we go from one α of Figure 1 to the next, and allow for the direction of a front. "
            f"It agrees if, for each line and at more than half of the fines, every step raises r by {NEAR} standard "
            f"errors. It differs if any step lowers r by {FAR}."
        ),
        basis="statement",
    ),
    "interface": Claim(
        says="Adaptive punishment smooths a rough interface, fades, and ends in C; "
        "steady punishment roughens it and ends in D",
        topic="the shape of the front",
        criterion=interface,
        rule=(
            "There are six parts. By round 500 the adaptive front is smoother than at its start, and its punishing has "
            "faded. The steady front is rougher than at its start by round 20, and than the adaptive one by round 500. "
            f"The runs end in C and in D. {SIGN} {OUTCOME} Each part must give the same for every start, "
            f"and for both the length and the width of the front. {PARTS}"
        ),
        basis="choice",
        note=OUR_START,
    ),
    "cyclic": Claim(
        says="Steady punishment gives cyclic dominance where adaptive punishment gives C",
        topic="cyclic dominance under steady punishment",
        criterion=cyclic,
        rule=(
            "There are five parts: three net rates of invasion are positive, all three steady strategies survive, "
            f"and adaptive punishment ends in C. {SIGN} {OUTCOME} "
            f"Each part must give the same for every width of the initial layers. {PARTS}"
        ),
        basis="choice",
        note=OUR_START,
    ),
    "cyclic_size": Claim(
        says="From a random start, that cycle needs a lattice of L = 7000",
        topic="the lattice size that the cycle needs",
        criterion=cyclic_size,
        rule=(
            f"We fit the L at which all three strategies survive in {RELIABLE:.0%} of the runs. It differs if the 95% "
            f"interval of that L lies wholly beyond a factor of {DIFFERS_BEYOND} from the paper's, and else agrees "
            f"if it lies within a factor of {AGREES_WITHIN}. We try several initial shares. {CHOICES}"
        ),
        basis="choice",
        symbol="L",
        number="7000",
        note=OUR_START,
    ),
    "competition": Claim(
        says="At r = 4.5 adaptive punishment ends in C; steady punishers die out and C+D remains",
        topic="the outcome of Figure 4",
        criterion=competition,
        rule=(
            "There are two parts: adaptive punishment ends in C on our largest lattice, and steady punishment in C+D. "
            f"{OUTCOME} {PARTS}"
        ),
        basis="calibration",
        note="this figure helped to choose our reading of the model, so it tests nothing",
    ),
    "border_punishers": Claim(
        says="Adaptive punishers live only at the borders of domains",
        topic="punishers only at the borders of domains",
        criterion=border_punishers,
        rule=(
            f"The share of all punishing that lies far from a defector must be below a bound. {SIGN} "
            f"We try {BOUNDS}, and {BORDERS[0]} to {BORDERS[-1]} steps for far. {CHOICES}"
        ),
        basis="choice",
        note=OUR_BOUND,
    ),
    "negligible_cost": Claim(
        says="The cost of adaptive punishment to the whole population is negligible",
        topic="the negligible cost of punishing",
        criterion=negligible_cost,
        rule=(
            "At each set of parameters, the cost must be below a bound, as a share of the payoff. "
            f"{SIGN} We try {BOUNDS}. {CHOICES}"
        ),
        basis="choice",
        note=OUR_BOUND,
    ),
}
