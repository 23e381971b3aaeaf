"""The words for how strategies spread in a game of one's own: its rule, and whether all sites move at once."""

from collections.abc import Mapping
from typing import Any

from spatialpgg.model.description import Option

RULES = ("fermi", "proportional", "death_birth", "best", "birth_death")  # of a game of formulas
IMITATION = "imitation"  # the rule of a game that has that formula
OWN_UPDATE = "own"  # the rule of a game in Python that has its own update
IN_PLACE_OF_A_RULE = {
    IMITATION: "the game has its own formula for imitation",
    OWN_UPDATE: "the game has its own function update",
}
SEQUENTIAL, SYNCHRONOUS = "sequential", "synchronous"

# A noise of 0 is played as this. Then any lead decides, and only a tie is left to chance.
VANISHING_NOISE = 1e-100


def usual_update(choices: Mapping[Any, Any]) -> str:
    return SYNCHRONOUS if choices.get("rule") == "best" else SEQUENTIAL


def moves_at_once(choices: Mapping[Any, Any]) -> bool:
    """Whether every site is a learner once in a round, by the state of the round before."""
    update = choices.get("update")
    if update not in UPDATE.choices:  # it is left out, or it is a parameter of the game
        update = usual_update(choices)
    return update == SYNCHRONOUS


UPDATE = Option(
    "update",
    (SEQUENTIAL, SYNCHRONOUS),
    "whether sites learn one after another (the default) or all at once (the default under the rule best)",
    other_names=("updating", "updates"),
    usual=usual_update,
)
