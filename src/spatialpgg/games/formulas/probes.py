"""The name of the dynamics of a game of formulas. See `spatialpgg.engine.probes`."""

from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from spatialpgg.engine.driver import advance
from spatialpgg.engine.partial_run import PartialRun
from spatialpgg.engine.probes import as_bytes, begin_digest, width_of
from spatialpgg.errors import Refusal
from spatialpgg.games.own.game import VERSION
from spatialpgg.games.own.updating import SEQUENTIAL, SYNCHRONOUS, UPDATE, moves_at_once
from spatialpgg.model.game import Game
from spatialpgg.model.lattices import Graph
from spatialpgg.model.run import Run

SIDE = 4
GRAPH_SITES = 30


def dynamics_of(run: Run) -> str:
    lattice = None if run.game.is_on_graph else run.lattice
    mutates = any(mutation for *_, mutation in run.points)
    at_once = moves_at_once(run.choices)
    return _probe(run.game, lattice, run.choices["rule"], at_once, run.engine, width_of(run), mutates)


@lru_cache(maxsize=256)
def _probe(game: Game, lattice: str | None, rule: str, at_once: bool, engine: str, width: int, mutates: bool) -> str:
    """Digest a tiny run of the game itself. A small graph stands in for the user's."""
    mutations = (0.1 if mutates else 0.0,) * width
    settings = {"rule": rule, "engine": engine, "mutation": mutations, "rounds": 6, "seed": 1}
    if UPDATE in game.options:
        settings["update"] = SYNCHRONOUS if at_once else SEQUENTIAL
    if lattice:
        run = Run.of(game, lattice=lattice, size=SIDE, **settings)
    else:
        graph = _small_graph()
        run = Run.of(game, lattice=graph.name, size=GRAPH_SITES, **settings)
        run = replace(run, graph=graph)  # as a keyword it could be one of the game's parameters

    partial = PartialRun.blank(run)
    with suppress(Refusal):  # its payoffs need not be finite at the defaults, or on that graph
        advance(run, partial, width)
    digest = begin_digest(VERSION)
    digest.update(as_bytes(partial.series[0]))
    digest.update(as_bytes(partial.lattices[0]))
    return digest.hexdigest()


def _small_graph() -> Graph:
    edges = [(site, site // divisor) for site in range(1, GRAPH_SITES) for divisor in (2, 3)]
    return Graph.of(range(GRAPH_SITES), edges)
