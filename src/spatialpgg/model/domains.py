"""The two sides of a contest on a graph, which has no left and right."""

from collections import deque
from collections.abc import Iterator

import numpy as np

from spatialpgg.model.attempts import start_numbers
from spatialpgg.model.lattices import Groups

FREE = -1


def grown_half(groups: Groups, seed: int) -> np.ndarray:
    """Return which sites the first side has. Both grow from a random site, and take their nearest free site in turns.

    So each is compact where the graph allows it, and neither the names of the sites nor their degrees favour one.
    """
    sites = groups.sites
    numbers = start_numbers(seed, 2 * sites + 1)[sites:]  # the earlier ones have laid out each side
    ranks = numbers[:sites]
    side = int(numbers[sites] < 0.5)
    begins, members = groups.table()

    owners = np.full(sites, FREE, np.int8)
    borders: list[deque[int]] = [deque(), deque()]
    anywhere = iter(ranks.argsort(kind="stable").tolist())
    for _ in range(sites):
        site = _next_free_site(borders[side], anywhere, owners)
        owners[site] = side
        group = members[begins[site] : begins[site + 1]]
        borders[side].extend(group[ranks[group].argsort(kind="stable")].tolist())
        side = 1 - side
    return owners == 0


def _next_free_site(border: deque[int], anywhere: Iterator[int], owners: np.ndarray) -> int:
    """A side that has no room to grow begins again somewhere else."""
    while border:
        site = border.popleft()
        if owners[site] == FREE:
            return site
    return next(site for site in anywhere if owners[site] == FREE)
