"""The phase at one point, for one seed, by letting the phases compete. See docs/phases.md.

1. Each set of strategies settles alone. One that keeps its members is a candidate.
2. Candidates meet side by side, until one is found that none invades.
3. All strategies run together on a wider lattice. If more of them last there, that mixture meets the winner.
"""

from collections.abc import Collection, Iterable, Mapping
from itertools import combinations
from typing import Any, NamedTuple

from spatialpgg.lines.order.extra_runs import NEARLY_GONE
from spatialpgg.model.contest_names import Members, alone, contest

SETTLING = 4  # a side of a contest first settles for the rounds over this
HOLDS = 0.6  # the least that a lasting strategy keeps of its share, from the second quarter to the second half
# The ground that a side holds is 1/2 at the start of a contest.
SPREAD, LOST = 0.75, 0.15
SLOW, SMALL = "rounds", "size"  # what to raise

Row = Mapping[str, Any]
Key = tuple[str, int]  # of a run: its start, and its size


class Verdict(NamedTuple):
    winner: Members
    members: Members  # with those that only drift against it
    nature: str  # pure, mixed, neutral or cycle
    doubt: str  # SLOW, SMALL or none
    richer: Members  # what lasts on the wide lattice, if that is more than the phase
    run: Key  # in which the winner settled
    account: str


class Missing(Exception):
    """The runs that have to be made before there is a verdict."""

    def __init__(self, keys: Iterable[Key]) -> None:
        self.keys = list(keys)


class Tournament:
    """`runs` are those of its point and seed, with the columns that `contests.with_shares` adds."""

    def __init__(
        self,
        names: Members,
        neutral: Collection[frozenset[str]],
        runs: Mapping[Key, Row],
        sizes: tuple[int, int],
        rounds: int,
    ) -> None:
        self.names, self.neutral, self.runs, (self.size, self.wide) = names, neutral, runs, sizes
        self.settling, self.told = rounds // SETTLING, list[str]()

    def verdict(self) -> Verdict:
        """Raises Missing."""
        sets = [each for count in range(1, len(self.names)) for each in combinations(self.names, count)]
        sets = [each for each in sets if len(each) == 1 or not self._is_neutral(each)]
        together = alone(self.names), self.wide
        self._need([*((alone(each), self.size) for each in sets), together])
        candidates = [each for each in sets if self._lasting(self.runs[alone(each), self.size]) == each]
        wide, seen = self.runs[together], self._lasting(self.runs[together])
        self.told.append(f"The candidates are {', '.join(map(_name, candidates))}")
        self.told.append(f"All strategies together end as {wide['survivors']}")
        winner, doubt = self._uninvaded(candidates, wide)
        if winner is None:
            is_new = seen not in candidates and not self._is_neutral(seen)
            self.told.append("Every smaller candidate is invaded")
            return self._of(seen, "" if is_new else SMALL, together)
        members, own = self._with_neutral(winner), (alone(winner), self.size)
        if set(seen) <= set(members):
            return self._of(winner, doubt if set(winner) <= set(seen) or len(winner) == 1 else SMALL, own)
        if not set(seen) & set(members) or seen in candidates or self._is_neutral(seen):
            return self._of(winner, doubt or SMALL, own)  # a loser has won the wide lattice
        return self._of(seen, "", together) if self._spreads(seen, winner, wide) else self._of(winner, SLOW, own)

    def _uninvaded(self, candidates: list[Members], wide: Row) -> tuple[Members | None, str]:
        """The likeliest is tried first, so that most pairs need not meet."""

        def likeness(members: Members) -> float:
            shares = {name: wide[f"share_{name}_late"] for name in self.names}
            return sum(shares[name] if shares[name] else -1 for name in members)

        waiting = sorted(candidates, key=likeness, reverse=True)
        while waiting:
            holder = waiting.pop(0)
            rivals = [each for each in candidates if each != holder and not self._is_neutral({*each, *holder})]
            self._need((contest(holder, rival, self.settling), self.size) for rival in rivals)
            results = {rival: self._contest(holder, rival) for rival in rivals}
            if not (invaders := [rival for rival, (invades, _) in results.items() if invades]):
                slow = [rival for rival, (_, is_over) in results.items() if not is_over]
                against = ", ".join(_name(rival) + " (so far)" * (rival in slow) for rival in rivals)
                self.told.append(f"{_name(holder)} resists {against or 'all that do not drift against it'}")
                return holder, SLOW if slow else ""
            self.told.append(f"{_name(holder)} is invaded by {', '.join(map(_name, invaders))}")
            waiting.sort(key=lambda each: each not in invaders)
        return None, ""

    def _contest(self, holder: Members, rival: Members) -> tuple[bool, bool]:
        """Whether the rival invades, and whether the contest has come to an end."""
        run = self.runs[contest(holder, rival, self.settling), self.size]
        ours, theirs = (
            self._ground(run, one, other, self.runs[alone(one), self.size])
            for one, other in ((holder, rival), (rival, holder))
        )
        if theirs is not None and ours is not None:
            return theirs > ours, min(ours, theirs) < LOST
        larger, smaller, ground = (holder, rival, ours) if theirs is None else (rival, holder, theirs)
        assert ground is not None
        prevails = ground > 0.5 or (
            ground > LOST and self._is_thin(self.runs[alone(larger), self.size], larger, smaller)
        )
        return prevails == (larger is rival), not LOST < ground < SPREAD

    def _spreads(self, mixture: Members, winner: Members, wide: Row) -> bool:
        """On the wide lattice. Strategies that are only slow to sort themselves out gain no ground."""
        self._need([key := (contest(mixture, winner, self.settling), self.wide)])
        ground = self._ground(self.runs[key], mixture, self._with_neutral(winner), wide) or 0
        spreads = ground > SPREAD and len(self._lasting(self.runs[key])) >= len(mixture)
        self.told.append(f"On the wide lattice {_name(mixture)} {'spreads' if spreads else 'does not spread'} into it")
        return spreads

    def _ground(self, run: Row, side: Members, other: Members, settled: Row) -> float | None:
        """The share of the lattice that a side holds late in a contest, by the strategies that it has for itself."""
        if not (own := [name for name in side if name not in other]):
            return None
        if not _share(run, own, "last"):
            return 0
        return _share(run, own, "late") / max(_share(settled, own, "late"), 2 * _share(run, own, "first"))

    def _is_thin(self, settled: Row, larger: Members, smaller: Members) -> bool:
        """Next to a continuous line a mixture spreads too slowly to be seen, and counts as long as it lasts."""
        return _share(settled, [name for name in larger if name not in smaller], "late") < 2 * NEARLY_GONE

    def _lasting(self, run: Row) -> Members:
        def lasts(name: str) -> bool:
            return _share(run, [name], "last") > 0 and _share(run, [name], "late") >= HOLDS * _share(
                run, [name], "early"
            )

        return tuple(filter(lasts, self.names))

    def _is_neutral(self, members: Collection[str]) -> bool:
        return all(frozenset(pair) in self.neutral for pair in combinations(members, 2))

    def _with_neutral(self, winner: Members) -> Members:
        return tuple(name for name in self.names if name in winner or self._is_neutral({name, *winner}))

    def _is_cycle(self, members: Members) -> bool:
        """Each can reach every other, by steps from one strategy to another that takes most of the lattice from it."""

        def yields(one: str, other: str) -> bool:
            pair = tuple(name for name in self.names if name in (one, other))
            return self._is_neutral(pair) or _share(self.runs[alone(pair), self.size], [other], "late") > 0.5

        reach = {one: {other for other in members if other != one and yields(one, other)} for one in members}
        for _ in members:
            reach = {one: near.union(*map(reach.__getitem__, near)) for one, near in reach.items()}
        return all(near >= set(members) for near in reach.values())

    def _of(self, winner: Members, doubt: str, run: Key) -> Verdict:
        members = self._with_neutral(winner)
        if self._is_neutral(members):
            nature = "pure" if len(members) == 1 else "neutral"
        else:
            nature = "cycle" if len(members) > 2 and self._is_cycle(members) else "mixed"
        seen = self._lasting(self.runs[alone(self.names), self.wide])
        if len(members) > len(winner):
            self.told.append(f"{_name(members)} only drift, and are one phase")
        return Verdict(winner, members, nature, doubt, seen * (set(seen) > set(members)), run, ". ".join(self.told))

    def _need(self, keys: Iterable[Key]) -> None:
        if missing := [key for key in keys if key not in self.runs]:
            raise Missing(missing)


def _share(run: Row, names: Iterable[str], when: str) -> float:
    return sum(run[f"share_{name}_{when}"] for name in names)


def _name(members: Members) -> str:
    return "+".join(members)
