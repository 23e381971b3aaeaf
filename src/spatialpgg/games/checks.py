"""Whether a game, its lattice, rule, size, start and values fit together. `simulate` and studies ask alike.

Each check raises a ValueError that begins with the key. A study need not pass the graphs and rules that it has read.
"""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from spatialpgg.games import attachments
from spatialpgg.games.rules.definition import RulesFile
from spatialpgg.model.game import Game, Values
from spatialpgg.model.graph_ensembles import ensemble_named
from spatialpgg.model.lattices import Graph, sites_in_graph


def implied_size(lattice: str, start: str) -> int | None:
    """Return the size that a graph or a start's array brings with it."""
    if sites_in_graph(lattice):
        return sites_in_graph(lattice)
    array_name = attachments.ARRAY.fullmatch(start)
    return int(array_name[1]) if array_name else None


def checked_start(game: Game, lattice: str, start: Any, graph: Graph | None = None) -> np.ndarray:
    """Return the cells of a start that is given site by site. Their length is the size of the run."""
    ensemble = ensemble_named(lattice)
    if ensemble:
        graph = Graph.of(np.arange(ensemble.n), edges=[])  # a start is aligned by the sites, which all its graphs share
    return game.cells_from(start, lattice, graph or attachments.if_read(lattice))


def check_fit(
    game: Game, choices: Mapping[str, Any], values: Values, size: int, start: str, graph: Graph | None = None
) -> None:
    lattice = game.lattice_in(choices)
    sites = sites_in_graph(lattice)
    if sites and size != sites:
        raise ValueError(f"size: a graph has its own, here {sites} sites; leave it out (got {size})")
    array = attachments.if_read(start)
    if array is not None and len(checked_start(game, lattice, array)) != size:
        raise ValueError(f"start: the array is {len(array)} sites wide, but size is {size}")
    game.check_fit(choices, values, size, start, graph or attachments.if_read(lattice))


def check_varied_are_used(game: Game, values: Mapping[str, Collection[float]], rules: RulesFile | None = None) -> None:
    """`values` are all that each parameter takes in one call or product."""
    name_of_rules = attachments.name_in("game", game.identity.get("game"))
    game.check_varied_are_used(values, rules or attachments.if_read(name_of_rules))
