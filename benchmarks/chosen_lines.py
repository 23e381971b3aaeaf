"""The lines by which the errors of phase diagrams are tested. They were chosen before the search was tuned."""

from typing import Any, Literal, NamedTuple

LONERS = {
    "parameters": {"r": 3, "sigma": 1},
    "groups": "own",
    "payoff": {
        "D": "r * C / (C + D + 1) if C + D else sigma",
        "C": "r * (C + 1) / (C + D + 1) - 1 if C + D else sigma",
        "L": "sigma",
    },
}


class Column(NamedTuple):
    """One column of a phase diagram."""

    title: str
    choices: dict[str, Any]  # the keys that name the game
    fixed: dict[str, float]
    axis: str
    range: tuple[float, float]


class ChosenLine(NamedTuple):
    column: Column
    order: Literal["continuous", "discontinuous"]
    strategy: str  # one that lives on only one side of the line
    lives: Literal["below", "above"]
    window: tuple[float, float]  # in which the plain runs look for it
    start: str  # of the plain runs
    kept_aside: bool = False  # its true place was not looked at until the search was finished

    @property
    def name(self) -> str:
        change = "begins" if self.lives == "above" else "ends"
        return f"{self.column.title}: {self.strategy} {change}"


def of_paper(punishment: str, alpha: float, delta: float) -> Column:
    title = f"{punishment} punishment, α = {alpha}, Δ = {delta}"
    return Column(title, {"punishment": punishment}, {"alpha": alpha, "delta": delta}, "r", (1, 6))


def of_loners(sigma: float, noise: float) -> Column:
    title = f"loners, σ = {sigma}, K = {noise}"
    return Column(title, {"game": LONERS}, {"sigma": sigma, "noise": noise}, "r", (1.5, 5.5))


DILEMMA = Column("weak dilemma, K = 0.1", {"game": "weak_dilemma"}, {"noise": 0.1}, "b", (1, 2))
PEERS = Column(
    "peer punishment, r = 3.8, cost 0.4", {"game": "peer_punishment"}, {"r": 3.8, "cost": 0.4}, "fine", (0, 1)
)
REWARD = Column("reward, r = 3.5, cost 0.04", {"game": "reward"}, {"r": 3.5, "cost": 0.04}, "benefit", (0, 1.2))

LINES = [
    ChosenLine(of_paper("adaptive", 0.5, 0.4), "continuous", "C", "above", (3.1, 3.4), "random D=0.01"),
    ChosenLine(of_paper("adaptive", 0.5, 0.4), "continuous", "D", "below", (4.0, 4.75), "random D=0.1"),
    ChosenLine(of_paper("adaptive", 0.1, 0.6), "continuous", "C", "above", (1.3, 2.05), "random D=0.01"),
    ChosenLine(of_paper("adaptive", 0.1, 0.6), "continuous", "D", "below", (3.0, 3.75), "random D=0.1", True),
    ChosenLine(of_paper("adaptive", 0.5, 2), "discontinuous", "C", "above", (2.3, 2.45), "slab"),
    ChosenLine(of_paper("adaptive", 1, 10), "discontinuous", "C", "above", (2.55, 2.7), "slab", True),
    ChosenLine(of_paper("steady", 0.5, 1), "discontinuous", "P", "above", (2.3, 2.6), "layers D=0.5 P=0.5"),
    ChosenLine(DILEMMA, "continuous", "D", "above", (1.1, 1.4), "random D=0.1", True),
    ChosenLine(DILEMMA, "continuous", "C", "below", (1.78, 1.93), "random D=0.1"),
    ChosenLine(of_loners(1, 0.1), "continuous", "L", "below", (4.45, 4.9), "random"),
    ChosenLine(of_loners(1, 0.5), "continuous", "L", "below", (4.0, 5.5), "random"),
    ChosenLine(of_loners(2, 0.1), "continuous", "L", "below", (4.0, 5.5), "random", True),
    ChosenLine(PEERS, "discontinuous", "P", "above", (0.2, 0.26), "random"),
    ChosenLine(PEERS, "continuous", "D", "below", (0.3, 0.45), "random D=0.1 P"),
    ChosenLine(REWARD, "continuous", "R", "above", (0.1, 0.19), "random D=0.1 R"),
    ChosenLine(REWARD, "continuous", "C", "above", (0.25, 0.55), "random"),
    ChosenLine(REWARD, "continuous", "D", "below", (0.9, 1.2), "random", True),
    # Two steep onsets of Figure 1, which were not among the first choice
    ChosenLine(of_paper("adaptive", 0.5, 0.6), "continuous", "C", "above", (3.0, 3.15), "random D=0.01"),
    ChosenLine(of_paper("adaptive", 2, 0.6), "continuous", "C", "above", (3.95, 4.1), "random D=0.01"),
]
