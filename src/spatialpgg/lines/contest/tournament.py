"""The phase at one point, for one seed, by letting the phases compete. See docs/phases.md.

1. Each set of strategies settles alone. One that keeps its members is a candidate.
2. Candidates meet side by side, until one is found that none invades.
3. All strategies run together on a wider lattice. If more of them last there, that mixture meets the winner.

A tournament plays nothing. It reads the runs that it is given, and raises MissingRuns for those that it needs next.
"""

from collections.abc import Collection, Iterable, Mapping
from itertools import combinations
from typing import Any, NamedTuple

from spatialpgg.analysis.phases import phase_name
from spatialpgg.lines.contest.shares import Moment, share_column
from spatialpgg.lines.order.verdict import NEARLY_GONE
from spatialpgg.model.contest_names import Members, alone, contest

SETTLING = 4  # a side of a contest first settles for the rounds over this
HOLDS = 0.6  # the least that a lasting strategy keeps of its share, from the second quarter to the second half
# The ground that a side holds is 1/2 at the start of a contest.
SPREAD = 0.75  # above this, it has spread
LOST = 0.15  # below this, it has lost

# A verdict's doubt is the key that the user should raise.
NO_DOUBT = ""
RAISE_ROUNDS = "rounds"
RAISE_SIZE = "size"

Outcome = Mapping[str, Any]  # a run's row of `outcomes_with_shares`


class RunKey(NamedTuple):
    """What tells the runs of one tournament apart."""

    start: str
    size: int


class PhaseVerdict(NamedTuple):
    winner: Members
    members: Members  # the winner, with the strategies that only drift against it
    nature: str  # pure, mixed, neutral or cycle
    doubt: str
    richer: Members  # what lasts on the wide lattice, if that is the phase and more
    run: RunKey  # in which the winner settled
    evidence: str


class MissingRuns(Exception):
    """The runs that have to be made before there is a verdict."""

    def __init__(self, keys: Iterable[RunKey]) -> None:
        self.keys = list(keys)


class _ContestResult(NamedTuple):
    rival_invades: bool
    is_over: bool


class Tournament:
    def __init__(
        self,
        names: Members,
        neutral_pairs: Collection[frozenset[str]],
        runs: Mapping[RunKey, Outcome],
        size: int,
        wide_size: int,
        rounds: int,
        is_on_graph: bool,
    ) -> None:
        self.names = names  # of all strategies
        self.neutral_pairs = neutral_pairs
        self.runs = runs
        self.size = size
        self.wide_size = wide_size
        self.settling_rounds = rounds // SETTLING
        self.is_on_graph = is_on_graph
        self.all_together = RunKey(alone(names), wide_size)
        self.evidence: list[str] = []  # a sentence for each finding so far

    def verdict(self) -> PhaseVerdict:
        """Return the phase, or raise MissingRuns."""
        candidates = self._candidates()
        on_wide_lattice = self._lasting(self.all_together)
        self.evidence.append(f"The candidates are {_names(candidates)}")
        self.evidence.append(f"All strategies together end as {self.runs[self.all_together]['survivors']}")
        is_new_mixture = on_wide_lattice not in candidates and not self._is_neutral(on_wide_lattice)

        winner, doubt = self._uninvaded(candidates)
        if winner is None:
            self.evidence.append("Every smaller candidate is invaded")
            return self._verdict_for(on_wide_lattice, NO_DOUBT if is_new_mixture else RAISE_SIZE, self.all_together)

        members = set(self._with_neutral(winner))
        if members.issuperset(on_wide_lattice):
            if len(winner) > 1 and not set(winner).issubset(on_wide_lattice):
                doubt = RAISE_SIZE  # the wide lattice has lost a part of the winning mixture
        elif members.isdisjoint(on_wide_lattice) or not is_new_mixture:
            doubt = doubt or RAISE_SIZE  # a loser has won the wide lattice
        elif self._spreads(on_wide_lattice, winner):
            return self._verdict_for(on_wide_lattice, NO_DOUBT, self.all_together)
        else:
            doubt = RAISE_ROUNDS  # the mixture may only be slow to sort itself out
        return self._verdict_for(winner, doubt, self._alone(winner))

    # 1. Each set of strategies settles alone

    def _candidates(self) -> list[Members]:
        """Return the sets that keep all their members. One whose members only drift is not tried."""
        sets = []
        for count in range(1, len(self.names)):
            for members in combinations(self.names, count):
                if count == 1 or not self._is_neutral(members):
                    sets.append(members)
        self._need([*map(self._alone, sets), self.all_together])
        return [members for members in sets if self._lasting(self._alone(members)) == members]

    def _lasting(self, run: RunKey) -> Members:
        """Return the strategies that are alive at the end of a run, and are not on their way out."""
        lasting = []
        for name in self.names:
            is_alive = self._share(run, [name], "last") > 0
            if is_alive and self._share(run, [name], "late") >= HOLDS * self._share(run, [name], "early"):
                lasting.append(name)
        return tuple(lasting)

    # 2. Candidates meet

    def _uninvaded(self, candidates: list[Members]) -> tuple[Members | None, str]:
        """Return a candidate that no other invades, if there is one, and the doubt about it.

        The likeliest is tried first, so that most pairs need not meet.
        """
        waiting = sorted(candidates, key=self._likeness_to_wide_lattice, reverse=True)
        while waiting:
            holder = waiting.pop(0)
            rivals = [other for other in candidates if other != holder and not self._is_neutral({*other, *holder})]
            self._need([self._side_by_side(holder, rival, self.size) for rival in rivals])
            results = {rival: self._contest(holder, rival) for rival in rivals}
            invaders = [rival for rival in rivals if results[rival].rival_invades]
            if not invaders:
                self.evidence.append(f"{phase_name(holder)} resists {_resisted(results)}")
                are_all_over = all(result.is_over for result in results.values())
                return holder, NO_DOUBT if are_all_over else RAISE_ROUNDS
            self.evidence.append(f"{phase_name(holder)} is invaded by {_names(invaders)}")
            waiting.sort(key=lambda candidate: candidate not in invaders)  # the invaders come first
        return None, NO_DOUBT

    def _likeness_to_wide_lattice(self, members: Members) -> float:
        """Return their share of the run of all strategies, less 1 for each of them that has died there."""
        shares = [self._share(self.all_together, [name], "late") for name in members]
        return sum(share or -1 for share in shares)

    def _contest(self, holder: Members, rival: Members) -> _ContestResult:
        run = self._side_by_side(holder, rival, self.size)
        if set(rival) < set(holder):
            holder_prevails, is_over = self._mixture_against_its_part(run, holder, rival)
            return _ContestResult(rival_invades=not holder_prevails, is_over=is_over)
        if set(holder) < set(rival):
            rival_prevails, is_over = self._mixture_against_its_part(run, rival, holder)
            return _ContestResult(rival_invades=rival_prevails, is_over=is_over)
        of_holder = self._ground(run, self._telling(holder, rival), settled=self._alone(holder))
        of_rival = self._ground(run, self._telling(rival, holder), settled=self._alone(rival))
        return _ContestResult(rival_invades=of_rival > of_holder, is_over=min(of_holder, of_rival) < LOST)

    def _telling(self, side: Members, other: Members) -> Members:
        """Return the strategies that show a side's ground. One that only drifts against the other side shows none."""
        own = _only_in(side, other)
        return _only_in(own, self._with_neutral(other)) or own

    def _mixture_against_its_part(self, run: RunKey, mixture: Members, part: Members) -> tuple[bool, bool]:
        """Return whether the mixture prevails, and whether the contest is over. Only its own ground can be seen."""
        own = _only_in(mixture, part)
        settled = self._alone(mixture)
        ground = self._ground(run, own, settled)
        # Next to a continuous line a mixture spreads too slowly to be seen, and counts as long as it lasts.
        is_thin = self._share(settled, own, "late") < 2 * NEARLY_GONE
        prevails = ground > 0.5 or (ground > LOST and is_thin)
        is_open = LOST < ground < SPREAD
        return prevails, not is_open

    def _ground(self, run: RunKey, own: Members, settled: RunKey) -> float:
        """Return the share of the lattice that a side holds late in a contest.

        That is told by its `own` strategies, which the other side lacks. `settled` is the run that it has for itself.
        """
        if not self._share(run, own, "last"):
            return 0
        if_it_held_all = max(self._share(settled, own, "late"), 2 * self._share(run, own, "first"))
        return self._share(run, own, "late") / if_it_held_all

    # 3. The mixture of the wide lattice meets the winner

    def _spreads(self, mixture: Members, winner: Members) -> bool:
        """Whether it takes the winner's side of the wide lattice, with all its strategies."""
        run = self._side_by_side(mixture, winner, self.wide_size)
        self._need([run])
        own = _only_in(mixture, self._with_neutral(winner))
        ground = self._ground(run, own, settled=self.all_together)
        spreads = ground > SPREAD and len(self._lasting(run)) >= len(mixture)
        verb = "spreads" if spreads else "does not spread"
        self.evidence.append(f"On the wide lattice {phase_name(mixture)} {verb} into it")
        return spreads

    # The nature of the phase

    def _verdict_for(self, winner: Members, doubt: str, run: RunKey) -> PhaseVerdict:
        members = self._with_neutral(winner)
        if len(members) > len(winner):
            self.evidence.append(f"{phase_name(members)} only drift, and are one phase")
        on_wide_lattice = self._lasting(self.all_together)
        richer = on_wide_lattice if set(on_wide_lattice) > set(members) else ()
        return PhaseVerdict(winner, members, self._nature(members), doubt, richer, run, ". ".join(self.evidence))

    def _nature(self, members: Members) -> str:
        if len(members) == 1:
            return "pure"
        if self._is_neutral(members):
            return "neutral"
        if len(members) > 2 and self._is_cycle(members):
            return "cycle"
        return "mixed"

    def _is_neutral(self, members: Collection[str]) -> bool:
        return all(frozenset(pair) in self.neutral_pairs for pair in combinations(members, 2))

    def _with_neutral(self, winner: Members) -> Members:
        return tuple(name for name in self.names if name in winner or self._is_neutral({name, *winner}))

    def _is_cycle(self, members: Members) -> bool:
        """Whether each can reach every other, by steps from a strategy to one that it yields to."""
        reachable = {}
        for one in members:
            reachable[one] = {other for other in members if other != one and self._yields_to(one, other)}
        for between in members:  # Warshall's algorithm
            for one in members:
                if between in reachable[one]:
                    reachable[one] |= reachable[between]
        return all(reached.issuperset(members) for reached in reachable.values())

    def _yields_to(self, one: str, other: str) -> bool:
        """Whether the other takes most of a lattice that holds only these two, or may do so by drift."""
        pair = tuple(name for name in self.names if name in (one, other))
        return self._is_neutral(pair) or self._share(self._alone(pair), [other], "late") > 0.5

    # The runs

    def _alone(self, members: Members) -> RunKey:
        return RunKey(alone(members), self.size)

    def _side_by_side(self, one: Members, other: Members, size: int) -> RunKey:
        return RunKey(contest(one, other, self.settling_rounds, self.is_on_graph), size)

    def _need(self, keys: list[RunKey]) -> None:
        missing = [key for key in keys if key not in self.runs]
        if missing:
            raise MissingRuns(missing)

    def _share(self, run: RunKey, names: Iterable[str], moment: Moment) -> float:
        """Return the share of the sites that these strategies hold together."""
        outcome = self.runs[run]
        return sum(outcome[share_column(name, moment)] for name in names)


def _only_in(side: Members, other: Members) -> Members:
    return tuple(name for name in side if name not in other)


def _names(phases: Iterable[Members]) -> str:
    return ", ".join(phase_name(members) for members in phases)


def _resisted(results: Mapping[Members, _ContestResult]) -> str:
    """List the rivals that have not invaded."""
    rivals = []
    for rival, result in results.items():
        rivals.append(phase_name(rival) if result.is_over else f"{phase_name(rival)} (so far)")
    return ", ".join(rivals) or "all that do not drift against it"
