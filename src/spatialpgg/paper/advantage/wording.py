"""The starts and the two ways of comparing, in the words that the figures and the claim share."""

from spatialpgg.model.start_names import parts_of
from spatialpgg.paper.advantage.product import is_foothold

EQUAL = {"fine": "equal Δ", "cost": "equal cost spent"}


def start_name(start: str) -> str:
    return "foothold" if is_foothold(start) else "random start"


def start_in_words(start: str) -> str:
    return "given a foothold" if is_foothold(start) else "from a random start"


def shares_in_words(start: str) -> str:
    """Say how many defect at the start, and how many punish in the steady model. Adaptive players begin with π = 0."""
    shape, shares = parts_of(start)
    if shape == "slab":
        shares = {"D": 0.5}
    if not shares and shape == "random":
        return "equal shares of each model's strategies"
    if not shares:
        shares = {"D": 1 / 3}
    defectors = shares.get("D", (1 - shares.get("P", 0)) / 2)
    punishers = shares.get("P", (1 - defectors) / 2)
    return f"{defectors:.0%} defectors, and {punishers:.0%} punishers in the steady model"
