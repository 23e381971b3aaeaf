"""Whether a game, its lattice, rule, size, start and values fit together. `simulate` and studies ask alike."""

import itertools
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from spatialpgg.games import attachments
from spatialpgg.games.formulas.definition import NOISY_RULES, FormulaGame
from spatialpgg.games.given_start import checked_start
from spatialpgg.model.game import Game
from spatialpgg.model.lattices import LATTICES, MOST_SITES, Graph, shape_of, sites_in_graph


def implied_size(lattice: str, start: str) -> int | None:
    """A graph and an array bring their own."""
    return sites_in_graph(lattice) or (int(found[1]) if (found := attachments.ARRAY.fullmatch(start)) else None)


def check_fit(
    game: Game,
    choices: Mapping[str, Any],
    values: Mapping[str, Sequence[float]],
    size: int,
    start: str,
    graph: Graph | None = None,
) -> None:
    """Raises a ValueError that begins with the key. `values` holds a list for each parameter."""
    lattice = choices.get("lattice", "square")
    if (sites := sites_in_graph(lattice)) and size != sites:
        raise ValueError(f"size: a graph has its own, here {sites} sites; leave it out (got {size})")
    if (array := attachments.if_read(start)) is not None and len(checked_start(game, lattice, array)) != size:
        raise ValueError(f"start: the array is {len(array)} sites wide, but size is {size}")
    if not game.definition:
        return
    if not sites and not (size >= 3 and math.prod(shape_of(lattice, size)) <= MOST_SITES):
        raise ValueError(f"size: should be at least 3, and give the lattice at most {MOST_SITES:,} sites (got {size})")
    if sites and start.startswith(("stripes", "droplet", "slab")):
        raise ValueError(
            f"start: {start.split()[0]} needs a lattice; on a graph, give random, or a strategy for each site"
        )
    if choices["rule"] not in NOISY_RULES and not all(
        game.is_default("noise", each) for each in values.get("noise", ())
    ):
        raise ValueError(f"noise: the rule {choices['rule']} has none; leave it out")
    graph = graph or attachments.if_read(lattice)
    if isinstance(game.definition, FormulaGame) and (graph or not sites):
        sizes = np.unique(graph.degrees + 1).tolist() if graph else [LATTICES[lattice].group_size]
        game.definition.check_finite([*itertools.product(*map(values.__getitem__, game.definition.parameters))], sizes)
