"""From the verdicts of tournaments along one axis to regions, and the lines between them. See docs/phases.md."""

from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from spatialpgg.lines.line import Line
from spatialpgg.model.description import UNRESOLVED

NARROW = 0.1  # of the range: the widest gap between two firm regions that counts as the error of a line
DISSENT = 8  # one seed in so many may disagree


class Region(NamedTuple):
    phase: str
    nature: str
    first: float  # its lowest value, and its highest
    last: float
    gap: tuple[float, float]  # from the last value of the region before it to its own first
    why: str = ""  # of one that is unresolved


def is_by_contests(runs: pd.DataFrame) -> bool:
    """Ask the table and not the game, since a steady diagram of 0.1.0 or 0.2.0 holds a slab's outcomes."""
    return "nature" in runs


def regions_of(verdicts: pd.DataFrame, axis: str) -> list[Region]:
    """A value is firm if its seeds agree, on the wide lattice too. A region needs two, and one beyond doubt."""
    by_value = dict(list(verdicts.groupby(axis)))
    values, firm = np.array(list(by_value)), [_firm_phase(seeds) for seeds in by_value.values()]
    # A mixture with large swings is lost by chance well before its line, so one seed that keeps it is reason to doubt.
    found = set(firm) - {""}
    firm = [phase * found.isdisjoint(seeds["richer"]) for phase, seeds in zip(firm, by_value.values(), strict=True)]
    stretches: list[list[int]] = []
    for phase, group in groupby(range(len(values)), firm.__getitem__):
        places = list(group)
        if phase and stretches and firm[stretches[-1][0]] == phase and _is_slip(values, stretches[-1][-1], places[0]):
            stretches[-1] += places
        elif phase:
            stretches.append(places)
    is_sure = [(seeds["doubt"] == "").mean() >= 0.5 for seeds in by_value.values()]
    kept = [(each[0], each[-1]) for each in stretches if len(each) > 1 and any(is_sure[at] for at in each)]

    spans: list[tuple[str, int, int]] = []
    for (_, before), (first, last) in pairwise([(0, -1), *kept, (len(values), 0)]):
        is_inside = before >= 0 and first < len(values)
        is_narrow = is_inside and values[first] - values[before] <= NARROW * np.ptp(values)
        is_narrow = is_narrow or (
            is_inside and _is_fading(verdicts[verdicts[axis].between(values[before], values[first])])
        )
        if is_narrow and firm[before] == firm[first]:
            spans[-1] = firm[first], spans[-1][1], last
            continue
        spans += [(UNRESOLVED, before + 1, first - 1)] if before + 1 < first and not is_narrow else []
        spans += [(firm[first], first, last)] if first < len(values) else []
    regions = []
    for (_, _, before), (phase, first, last) in pairwise([("", 0, 0), *spans]):
        inside = verdicts[verdicts[axis].between(values[first], values[last])]
        nature = UNRESOLVED if phase == UNRESOLVED else inside.loc[inside["phase"] == phase, "nature"].mode()[0]
        why = _why(inside) if phase == UNRESOLVED else ""
        regions.append(Region(phase, nature, values[first], values[last], (values[before], values[first]), why))
    return regions


def _firm_phase(seeds: pd.DataFrame) -> str:
    counts = seeds["phase"].value_counts()
    agree = counts.iloc[0] >= len(seeds) - len(seeds) // DISSENT
    return str(counts.index[0]) if agree and (seeds["doubt"] == "size").mean() < 0.5 else ""


def _is_fading(gap: pd.DataFrame) -> bool:
    """One strategy fades out of a mixture, and nothing else happens. However slowly it does, that is one line."""
    fewer, *more = sorted((set(winner.split("+")) for winner in gap["winner"].unique()), key=len)
    largest = more[-1] if more else fewer
    is_nested = all(each < largest or each is largest for each in (fewer, *more)) and len(largest) == len(fewer) + 1
    return is_nested and gap["phase"].nunique() == 2 and "cycle" not in set(gap["nature"])


def _is_slip(values: np.ndarray, before: int, after: int) -> bool:
    """One value at which a seed went astray."""
    return after - before == 2 and values[after] - values[before] <= NARROW * np.ptp(values)


def _why(seeds: pd.DataFrame) -> str:
    found = ", ".join(seeds["phase"].value_counts().index[:3])
    if (seeds["doubt"] == "rounds").mean() > 0.5:
        return f"The contests are not over when the runs end, and point to {found}; raise rounds."
    return f"Seeds or lattices end differently by chance, in {found}; raise size."


def lines_of(verdicts: pd.DataFrame, axis: str) -> tuple[str, list[Line]]:
    """The phase at the lowest value, and the lines. The edge of an unresolved region is one of them."""
    regions = regions_of(verdicts, axis)
    return regions[0].phase, [_line(verdicts, axis, below, above) for below, above in pairwise(regions)]


def _line(verdicts: pd.DataFrame, axis: str, below: Region, above: Region) -> Line:
    """Each seed's threshold is found as in `transitions`. A value in doubt counts half to either side."""
    phases = verdicts[verdicts[axis].between(*above.gap)].pivot(index=axis, columns="seed", values="phase")
    grid, sides = phases.index.to_numpy(), np.select([phases == above.phase, phases == below.phase], [1.0, 0.0], 0.5)
    sides[np.isin(grid, verdicts.loc[verdicts["richer"].isin([below.phase, above.phase]), axis])] = 0.5
    sides[0], sides[-1] = 0, 1
    thresholds = grid[-1] - np.trapezoid(sides, grid, axis=0)
    jumps = np.abs(np.diff(sides, axis=0)) * np.diff(grid)[:, None]
    return Line(
        below.phase,
        above.phase,
        position=float(thresholds.mean()),
        seed_error=float(thresholds.std(ddof=1) / np.sqrt(len(thresholds))),
        grid_error=float(np.sqrt((jumps**2).sum(axis=0).mean() / 12)),
        time_shift=0.0,
        brackets=(above.gap,),
        winners=tuple(verdicts.loc[verdicts[axis] == value, "winner"].mode()[0] for value in above.gap),
        unresolved=float(np.trapezoid(1.0 * (sides == 0.5), grid, axis=0).mean() / 2),
    )
