"""Runs that differ only in their points and their starts share the lanes of an engine, which cost little each.

A lattice's bits do not depend on its company, so each run comes out as it would alone.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, pairwise

from spatialpgg.engine.driver import advance
from spatialpgg.engine.partial_run import NOT_BEGUN, PartialRun
from spatialpgg.model.run import Run
from spatialpgg.provenance.record import canonical
from spatialpgg.runs.cpu import most_lanes
from spatialpgg.runs.memory import Shape

SMALL_LATTICE = 2**16  # sites. A larger one waits for memory, and company would need more than its job asked for.


def companies(runs: Sequence[Run]) -> list[list[Run]]:
    """Each run joins the first company that has room for it."""
    found: list[list[Run]] = []
    by_kind: dict[str, list[list[Run]]] = defaultdict(list)
    for run in runs:
        may_differ = dict.fromkeys([*run.game.axes, "start"])
        alike = by_kind[canonical(run.settings | may_differ)]
        company = next((each for each in alike if _has_room(each, run)), None)
        if company is None:
            company = []
            alike.append(company)
            found.append(company)
        company.append(run)
    return found


def _has_room(company: Sequence[Run], run: Run) -> bool:
    shape = Shape.of(run)
    lanes = sum(len(each.points) for each in (*company, run))
    return lanes <= most_lanes(shape) and shape.sites <= SMALL_LATTICE


def as_one(company: Sequence[Run]) -> Run:
    """To be played, and not to be stored."""
    if len(company) == 1:
        return company[0]
    return replace(company[0], chosen=tuple(point for run in company for point in run.points))


def joined(company: Sequence[Run], partials: Sequence[PartialRun]) -> PartialRun:
    """The whole has only one start, so in company each run first lays out its own."""
    for run, partial in zip(company, partials, strict=True):
        if len(company) > 1 and partial.reached.min() == NOT_BEGUN:
            advance(replace(run, rounds=0), partial, len(run.points))
    return PartialRun.joined(partials)


def parted(company: Sequence[Run], whole: PartialRun) -> list[PartialRun]:
    edges = accumulate((len(run.points) for run in company), initial=0)
    return [whole.view(slice(*each)) for each in pairwise(edges)]
