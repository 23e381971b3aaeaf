"""The steps from a site to others, in unit cells along z, y and x. A plane has only z = 0."""

from typing import NamedTuple

from spatialpgg.model.lattices import Lattice

Step = tuple[int, int, int]
NO_STEP = (0, 0, 0)


class Member(NamedTuple):
    step: Step
    basis: int  # which site of that unit cell


def group_members(lattice: Lattice) -> list[list[Member]]:
    """Return the group around each site of the unit cell, in the order of `lattice_groups`."""
    groups = [[Member(NO_STEP, basis)] for basis in range(len(lattice.places))]
    for one, other, *step in lattice.bonds:
        groups[one].append(Member(_in_space(step, sign=1), other))
    for one, other, *step in lattice.bonds:
        groups[other].append(Member(_in_space(step, sign=-1), one))
    return groups


def steps_within(lattice: Lattice, bonds: int) -> list[Step]:
    """Return the steps to all unit cells that hold a site within so many bonds of a site of this one, nearest first."""
    groups = group_members(lattice)
    reached = {group[0] for group in groups}
    for _ in range(bonds):
        reached = {_beyond(site, member) for site in reached for member in groups[site.basis]}
    steps = {site.step for site in reached}
    return sorted(steps, key=lambda step: (sum(map(abs, step)), step))


def _in_space(step: list[int], sign: int) -> Step:
    z, y, x = [0, *step][-3:]
    return sign * z, sign * y, sign * x


def _beyond(site: Member, member: Member) -> Member:
    z, y, x = (first + second for first, second in zip(site.step, member.step, strict=True))
    return Member((z, y, x), member.basis)
