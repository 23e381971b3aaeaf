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
    must_reach: float | None  # C's time over the engine's
    aim: float | None
    avx2_alone: bool = False
    against_egttools: bool = False  # which then takes the place of C


SWEEP_OF_64 = tuple(Point(r, 0.5, 0.3) for r in np.linspace(3.8, 4.4, 64))
SWEEP_OF_32 = tuple(Point(r, 0.5, 0.3) for r in np.linspace(3.8, 4.4, 32))
REWARD_SWEEP = tuple(Point(r, 0.3, 0.02) for r in np.linspace(3.6, 4.4, 32))
COST_OF_CHANGE = 0.1  # in the rows with `imitation`
AVX2_TITLE = "The same, with the engine compiled for AVX2 alone"

SWEEP = Work(
    title="Sweep: 64 values of r from 3.8 to 4.4, α = 0.5, Δ = 0.3, L = 200, slab, 1500 rounds",
    engine="lanes",
    points=SWEEP_OF_64,
    size=200,
    start="slab",
    last_round=1500,
    share=0.02,
    must_reach=40,
    aim=60,
)
SWEEP_AVX2 = replace(SWEEP, title=AVX2_TITLE, avx2_alone=True, must_reach=24, aim=35)
LARGE_SWEEP = Work(
    title="32 such values at L = 800, random start, 100 rounds",
    engine="lanes",
    points=SWEEP_OF_32,
    size=800,
    start="random",
    last_round=100,
    share=0.02,
    must_reach=10,
    aim=30,
)
DENSE_RUN = replace(
    SWEEP,
    title="One dense run: r = 3.8, otherwise as the first",
    points=SWEEP_OF_64[:1],
    share=1,
    must_reach=3.3,
    aim=5,
)
NEAR_EXTINCTION = Work(
    title="Near extinction: r = 3.75, Δ = 0, L = 400, stationary (rounds 4000 to 5000)",
    engine="events",
    points=(Point(3.75, 0.5, 0.0),),
    size=400,
    start="random",
    first_round=4000,
    last_round=5000,
    share=1,
    must_reach=6,
    aim=10,
)
ONE_FRONT = Work(
    title="One front: r = 2.8, α = 1, Δ = 7.4, L = 2048, slab, 200 rounds",
    engine="events",
    points=(Point(2.8, 1.0, 7.4),),
    size=2048,
    start="slab",
    last_round=200,
    share=0.05,
    must_reach=50,
    aim=200,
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
    must_reach=18,
    aim=30,
)
STEADY_LATER = replace(
    STEADY_EARLY,
    title="The same at L = 2000, rounds 100 to 300",
    engine="events",
    size=2000,
    first_round=100,
    last_round=300,
    share=0.05,
    must_reach=50,
    aim=300,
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
    must_reach=15,
    aim=30,
)
FORMULA_SWEEP_AVX2 = replace(FORMULA_SWEEP, title=AVX2_TITLE, avx2_alone=True, must_reach=7, aim=14)
IMITATION_SWEEP = replace(
    FORMULA_SWEEP,
    title="That sweep with `imitation`: the Fermi function with a cost of 0.1 for changing strategy",
    imitation=f"1 / (1 + exp((P_learner - P_model + {COST_OF_CHANGE}) / noise))",
    must_reach=8,
    aim=15,
)
UNUSUAL_IMITATION_SWEEP = replace(
    IMITATION_SWEEP,
    title="The same chance, written in a shape that has no short cut",
    imitation=f"1 - 1 / (1 + exp((P_model - P_learner - {COST_OF_CHANGE}) / noise))",
    must_reach=None,
    aim=None,
)
FORMULA_RUN = replace(
    FORMULA_SWEEP,
    title="Formulas: one run of it, at r = 3.6",
    points=REWARD_SWEEP[:1],
    share=1,
    must_reach=1.5,
    aim=3,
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
    must_reach=None,
    aim=None,
    against_egttools=True,
)
PYTHON_RULES = replace(
    DENSE_RUN,
    title="Rules in Python: `adaptive_punishment.py`, as the one dense run",
    engine="compiled",
    game="adaptive_punishment",
    must_reach=0.8,
    aim=1.5,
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
