"""The names of the two starts by which phases compete, for a game of three strategies or more.

`patches D C` scatters squares of these strategies. `contest D+C D+P 500` lets each of two such sets settle alone for so
many rounds, and then joins the left half of the one to the right half of the other. On a graph the last word is
`grown`, and the halves are those of `domains`.
"""

from collections.abc import Collection, Sequence

Members = tuple[str, ...]  # in the game's order
GROWN = " grown"


def alone(members: Members) -> str:
    """Name the start in which these strategies are among themselves."""
    return " ".join(["patches", *members])


def contest(one: Members, other: Members, settling: int, is_on_graph: bool) -> str:
    """Name the start in which they meet. It does not depend on which of the two is given first."""
    left, right = sorted(["+".join(one), "+".join(other)])
    start = f"contest {left} {right} {settling}"
    return start + GROWN if is_on_graph else start


def is_grown(start: str) -> bool:
    return start.startswith("contest ") and start.endswith(GROWN)


def sides_in(start: str) -> tuple[Members, Members, int]:
    """Return both sides of a contest, and the rounds for which they settle."""
    _, left, right, settling = start.removesuffix(GROWN).split()
    return tuple(left.split("+")), tuple(right.split("+")), int(settling)


def is_of_contests(start: str, strategies: Collection[str], most_settling: int) -> bool:
    """Whether it is one of the two, as these functions spell them."""

    def is_set(members: Sequence[str]) -> bool:
        return bool(members) and list(members) == [name for name in strategies if name in members]

    kind, *words = start.split() or [""]
    if is_grown(start) and len(words) == 4:
        words.pop()
    if kind != "contest" or len(words) != 3 or not words[2].isdecimal():
        return kind == "patches" and is_set(words)
    left, right, settling = sides_in(start)
    return is_set(left) and is_set(right) and settling <= most_settling
