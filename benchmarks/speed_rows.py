"""The work behind each row of the speed table."""

from dataclasses import dataclass, replace

import numpy as np

from spatialpgg.games.punishment.parameters import Point


@dataclass(frozen=True, kw_only=True)
class Work:
    title: str
    engine: str
    game: str = ""  # a shipped game or an example in Python; empty for the paper's
    imitation: str = ""  # a formula, which the shipped game then has in place of the Fermi rule
    punishment: str = "adaptive"
    points: tuple[Point, ...]  # `reward` has its benefit and its cost in place of α and Δ, and `two_player` T for r
    size: int
    start: str
    first_round: int = 0  # the rounds up to it lead to the state that is timed
    last_round: int
    share: float  # of the attempts, for C to make
    avx2_alone: bool = False
    against_egttools: bool = False  # which then takes the place of C


SWEEP_OF_64 = tuple(Point(r, 0.5, 0.3) for r in np.linspace(3.8, 4.4, 64))
SWEEP_OF_32 = tuple(Point(r, 0.5, 0.3) for r in np.linspace(3.8, 4.4, 32))
REWARD_SWEEP = tuple(Point(r, 0.3, 0.02) for r in np.linspace(3.6, 4.4, 32))
COST_OF_CHANGE = 0.1  # in the rows with `imitation`

SWEEP = Work(
    title="A sweep: 64 values of r from 3.8 to 4.4, α = 0.5, Δ = 0.3, L = 200, slab, 1500 rounds",
    engine="lanes",
    points=SWEEP_OF_64,
    size=200,
    start="slab",
    last_round=1500,
    share=0.02,
)
SWEEP_AVX2 = replace(SWEEP, title="That sweep with AVX2 alone", avx2_alone=True)
LARGE_SWEEP = Work(
    title="32 such values at L = 800, random start, 100 rounds",
    engine="lanes",
    points=SWEEP_OF_32,
    size=800,
    start="random",
    last_round=100,
    share=0.02,
)
DENSE_RUN = replace(
    SWEEP,
    title="One run of the first sweep, at r = 3.8",
    points=SWEEP_OF_64[:1],
    share=1,
)
NEAR_EXTINCTION = Work(
    title="Near extinction: r = 3.75, Δ = 0, L = 400, rounds 4000 to 5000",
    engine="events",
    points=(Point(3.75, 0.5, 0.0),),
    size=400,
    start="random",
    first_round=4000,
    last_round=5000,
    share=1,
)
ONE_FRONT = Work(
    title="One front: r = 2.8, α = 1, Δ = 7.4, L = 2048, slab, 200 rounds",
    engine="events",
    points=(Point(2.8, 1.0, 7.4),),
    size=2048,
    start="slab",
    last_round=200,
    share=0.05,
)
STEADY_EARLY = Work(
    title="Steady model: r = 1.7, α = 0.5, Δ = 5, L = 7000, random start, first 5 rounds",
    engine="lanes",
    punishment="steady",
    points=(Point(1.7, 0.5, 5.0),),
    size=7000,
    start="random",
    last_round=5,
    share=0.02,
)
STEADY_LATER = replace(
    STEADY_EARLY,
    title="Steady model near extinction: r = 1.7, α = 0.5, Δ = 5, L = 2000, rounds 100 to 300",
    engine="events",
    size=2000,
    first_round=100,
    last_round=300,
    share=0.05,
)
FORMULA_SWEEP = Work(
    title="Formulas: the game `reward`, 32 values of r from 3.6 to 4.4, L = 200, random start, 1000 rounds",
    engine="lanes",
    game="reward",
    points=REWARD_SWEEP,
    size=200,
    start="random",
    last_round=1000,
    share=0.02,
)
FORMULA_SWEEP_AVX2 = replace(FORMULA_SWEEP, title="The sweep of `reward` with AVX2 alone", avx2_alone=True)
IMITATION_SWEEP = replace(
    FORMULA_SWEEP,
    title="The sweep of `reward` with `imitation`: the Fermi function with a cost of 0.1 for changing strategy",
    imitation=f"1 / (1 + exp((P_learner - P_model + {COST_OF_CHANGE}) / noise))",
)
UNUSUAL_IMITATION_SWEEP = replace(
    IMITATION_SWEEP,
    title="The same chance, written as `1 - 1 / (1 + exp(-x))`, which is not a quick shape",
    imitation=f"1 - 1 / (1 + exp((P_model - P_learner - {COST_OF_CHANGE}) / noise))",
)
FORMULA_RUN = replace(
    FORMULA_SWEEP,
    title="One run of that sweep, at r = 3.6",
    points=REWARD_SWEEP[:1],
    share=1,
)
AGAINST_EGTTOOLS = Work(
    title="Formulas, against EGTtools in place of C: one run of `two_player` at T = 1.02, K = 0.4, L = 100, 50 rounds",
    engine="lanes",
    game="two_player",
    points=(Point(1.02, 0, 0, 0.4),),
    size=100,
    start="random",
    last_round=50,
    share=1,
    against_egttools=True,
)
PYTHON_RULES = replace(
    DENSE_RUN,
    title="Rules in Python: `adaptive_punishment.py`, one run of the first sweep",
    engine="compiled",
    game="adaptive_punishment",
)

ROWS = {
    "1": SWEEP,
    "1-avx2": SWEEP_AVX2,
    "2": LARGE_SWEEP,
    "3": DENSE_RUN,
    "4": NEAR_EXTINCTION,
    "5": ONE_FRONT,
    "6": STEADY_EARLY,
    "7": STEADY_LATER,
    "8": FORMULA_SWEEP,
    "8-avx2": FORMULA_SWEEP_AVX2,
    "9": FORMULA_RUN,
    "10": AGAINST_EGTTOOLS,
    "11": PYTHON_RULES,
    "12": IMITATION_SWEEP,
    "13": UNUSUAL_IMITATION_SWEEP,
}
ROWS_OF_MANUAL = ["1", "1-avx2", "2", "3", "4", "5", "6", "8", "9", "12", "13", "11"]
