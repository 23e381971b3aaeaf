"""The name of the start with a single mutant, as in `one C`, or `one C L` for one among L. This needs no numba."""

from collections.abc import Sequence
from typing import NamedTuple

from spatialpgg.inputs.parsing import named
from spatialpgg.model.start_names import split_words

ONE = "one"


class Invasion(NamedTuple):
    mutant: str
    residents: str


def is_one_player(start: object) -> bool:
    """Whether a start, as typed or as spelled, is of this kind."""
    return isinstance(start, str) and split_words(start)[0] == ONE


def invasion_in(start: str, players: Sequence[str]) -> Invasion:
    """Read a start as it is spelled. Unless it names the residents, they are the first of the other players."""
    _, mutant, *residents = start.split()
    others = [name for name in players if name != mutant]
    return Invasion(mutant, residents[0] if residents else others[0])


def spelled_one_player(typed: str, players: Sequence[str]) -> str:
    """Return the one spelling, by which its runs are stored. Raises a ValueError that says what is wrong."""
    _, words = split_words(typed)
    names = [named(word, players) for word in words]
    are_distinct = len(set(names)) == len(names)
    if len(names) not in (1, 2) or not are_distinct or not set(names) <= set(players):
        raise ValueError(
            f"one takes the strategy of the single player, as in `one {players[1]}`, "
            f"and may then name that of all others; the strategies are {', '.join(players)}"
        )
    shortest = f"{ONE} {names[0]}"
    in_full = " ".join([ONE, *names])
    return shortest if invasion_in(shortest, players) == invasion_in(in_full, players) else in_full
