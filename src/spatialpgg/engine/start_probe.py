"""A probe of the starts that name strategies, and of how a contest divides the sites. See `probes`."""

import hashlib
from collections.abc import Collection
from functools import cache

import numpy as np

from spatialpgg.engine.probes import as_bytes
from spatialpgg.model.lattices import LATTICES
from spatialpgg.model.mixtures import left_half, mixture
from spatialpgg.model.one_player import mutant_sites
from spatialpgg.model.one_player_names import is_one_player
from spatialpgg.model.run import Run
from spatialpgg.model.settled_names import is_settled, read_settled

STARTS = ("random", "random C=0.3", "stripes P D", "droplet C=0.2", "patches D P", "slab")
USUAL = "4bf2257d93b00ce2"  # the beginning of what `probe_starts` gives
USUAL_OF_ONE = "6131c12162ea93d2"  # and of what `probe_one_player` gives


def after_start_probe(dynamics: str, run: Run, shapes: Collection[str]) -> str:
    """Give other dynamics to a run from a start of these shapes, if the starts are no longer what they always were."""
    if not isinstance(run.start, str):
        return dynamics
    start = read_settled(run.start).first_start if is_settled(run.start) else run.start
    if start.split()[0] not in shapes:
        return dynamics
    found = probe_one_player() if is_one_player(start) else probe_starts()
    if found.startswith((USUAL, USUAL_OF_ONE)):
        return dynamics
    return hashlib.sha256((dynamics + found).encode()).hexdigest()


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
def probe_one_player() -> str:
    sites = mutant_sites(np.arange(20), 17 * 17)
    return hashlib.sha256(as_bytes(sites)).hexdigest()
