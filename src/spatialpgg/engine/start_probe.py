"""A probe of the starts that name strategies, and of how a contest divides the sites. See `probes`."""

import hashlib
from collections.abc import Collection
from functools import cache

import numpy as np

from spatialpgg.engine.probes import as_bytes
from spatialpgg.model.contest_names import is_grown
from spatialpgg.model.domains import grown_half
from spatialpgg.model.lattices import LATTICES, lattice_groups
from spatialpgg.model.mixtures import left_half, mixture
from spatialpgg.model.one_player import mutant_sites
from spatialpgg.model.one_player_names import is_one_player
from spatialpgg.model.run import Run
from spatialpgg.model.settled_names import is_settled, read_settled

STARTS = ("random", "random C=0.3", "stripes P D", "droplet C=0.2", "patches D P", "slab")
USUAL = "4bf2257d93b00ce2"  # the beginning of what `probe_starts` gives
USUAL_OF_ONE = "6131c12162ea93d2"  # and of what `probe_one_player` gives
USUAL_OF_GROWN = "e028a5209127f0aa"  # and `probe_grown`


def after_start_probe(dynamics: str, run: Run, shapes: Collection[str]) -> str:
    """Give other dynamics to a run from a start of these shapes, if the starts are no longer what they always were."""
    if not isinstance(run.start, str):
        return dynamics
    start = read_settled(run.start).first_start if is_settled(run.start) else run.start
    if start.split()[0] not in shapes:
        return dynamics
    found = _probe_of(start)
    if found.startswith((USUAL, USUAL_OF_ONE, USUAL_OF_GROWN)):
        return dynamics
    return hashlib.sha256((dynamics + found).encode()).hexdigest()


def _probe_of(start: str) -> str:
    if is_one_player(start):
        return probe_one_player()
    if is_grown(start):
        return probe_grown()
    return probe_starts()


@cache
def probe_starts() -> str:
    digest = hashlib.sha256()
    for lattice in (*LATTICES, "a graph"):
        digest.update(as_bytes(left_half(lattice, size=17)))
        for start in STARTS:
            sites = mixture(start, ["D", "C", "P"], "D", lattice, size=17, seed=1)
            digest.update(as_bytes(sites))
    return digest.hexdigest()


@cache
def probe_grown() -> str:
    is_first = grown_half(lattice_groups("square", 17), seed=1)
    return hashlib.sha256(probe_starts().encode() + as_bytes(is_first)).hexdigest()


@cache
def probe_one_player() -> str:
    sites = mutant_sites(np.arange(20), 17 * 17)
    return hashlib.sha256(as_bytes(sites)).hexdigest()
