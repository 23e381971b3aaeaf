"""The colours of a game's players: in curves, on a lattice and in a phase. Only this file reads `game.colouring`."""

from collections.abc import Collection
from itertools import combinations

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colorbar import Colorbar
from matplotlib.colors import BoundaryNorm, LinearSegmentedColormap, ListedColormap, to_rgb
from matplotlib.ticker import MaxNLocator

from spatialpgg.analysis.phases import strategies
from spatialpgg.model.game import Game
from spatialpgg.plot.design import current_design
from spatialpgg.plot.grid import look
from spatialpgg.plot.style import Style, colours

# The share of a strategy's colour in its phase, for each set of colours. The second has more phases to tell apart.
TINTS = {"players": 0.16, "strategies": 0.2}
MIXED_COLOURS = ("#8e5bb5", "#8c564b", "#7a7a7a", "#000000")  # for several survivors
SURVIVOR_MARKERS = "vo^sDP*"  # of three kinds of player: each alone, then the pairs, then all


def player_colours(game: Game, palette: str | None = None) -> dict[str, str]:
    colour_set = getattr(colours(palette), game.colouring.colour_set)
    return {name: _own_colour(name) or colour_set[place] for name, place in game.colouring.places.items()}


def player_name(player: str, usual: str) -> str:
    """Return what the current design calls a kind of player."""
    return current_design().name({"strategy": player}, usual)


def _own_colour(player: str) -> str | None:
    return current_design().look({"strategy": player}).get("color")


# On a lattice


def unshaded_traits(game: Game) -> list[str]:
    """Return the traits that a picture of the cells does not show."""
    return [name for name in game.traits if name != game.colouring.shaded_trait]


def cell_scale(game: Game, highest: int, palette: str | None = None) -> ScalarMappable:
    """Return a colour for each value of a cell. `highest` is the highest that is to be drawn."""
    if game.colouring.shaded_trait:
        return _shaded_scale(game, max(1, highest), palette)
    colour_map = ListedColormap(list(player_colours(game, palette).values()))
    edges = np.arange(colour_map.N + 1) - 0.5
    return ScalarMappable(BoundaryNorm(edges, colour_map.N), colour_map)


def _shaded_scale(game: Game, highest: int, palette: str | None) -> ScalarMappable:
    """A cell holds -1 for a defector, and else a cooperator's trait, from 0 to `highest`."""
    chosen = colours(palette)
    defector, cooperator, punisher = map(_own_colour, game.colouring.places)
    lightest, darkest = chosen.punishers
    gradient = LinearSegmentedColormap.from_list("punishers", [punisher or lightest, darkest])
    shades = gradient(np.linspace(0, 1, highest))
    colour_map = ListedColormap([defector or chosen.defector, cooperator or chosen.cooperator, *shades])
    edges = np.arange(-1.5, highest + 1)
    return ScalarMappable(BoundaryNorm(edges, highest + 2), colour_map)


def set_cell_ticks(game: Game, bar: Colorbar) -> None:
    """Name the colours on a bar that shows a `cell_scale`."""
    if not game.colouring.shaded_trait:
        bar.set_ticks(range(len(game.strategies)), labels=[player_name(name, name) for name in game.strategies])
        return
    highest = bar.cmap.N - 2
    round_numbers = MaxNLocator(8, integer=True).tick_values(0, highest)
    ticks = [int(tick) for tick in round_numbers if 0 <= tick <= highest]
    labels = {-1: game.sides.defectors} | {tick: str(tick) for tick in ticks}
    for player, cell in game.cells.items():
        if cell in labels:
            labels[cell] = player_name(player, labels[cell])
    bar.set_ticks(list(labels), labels=list(labels.values()))


# Several players together


def phase_colour(game: Game, phase: str) -> tuple[float, ...]:
    """Return a pale colour, as if the inks of the phase's strategies were laid over each other.

    A mixed phase is darker, so that it also shows in grey. However many the strategies are, a name stays readable.
    """
    players = player_colours(game)
    members = np.array([to_rgb(players[name]) for name in sorted(strategies(phase))])
    ink = (1 - members).sum(axis=0)
    strength = 1 if len(members) == 1 else min(1.25, 3.3 / len(members))
    return tuple(1 - TINTS[game.colouring.colour_set] * ink * strength)


def survivor_looks(game: Game, seen: Collection[str]) -> dict[str, Style]:
    """Return a colour and a marker for each set of survivors: first single players, then pairs, and so on."""
    possible: list[set[str]] = []
    for count in range(1, len(game.players) + 1):
        possible += [set(players) for players in combinations(game.players, count)]
    ranks = {survivors: possible.index(set(strategies(survivors))) for survivors in seen}
    in_order = sorted(ranks, key=lambda survivors: ranks[survivors])

    if game.colouring.colour_set == "players":  # so few that each set has the same look in every chart
        return {survivors: _look_by_rank(ranks[survivors]) for survivors in in_order}

    players = player_colours(game)
    looks = {}
    for index, survivors in enumerate(in_order):
        colour = players.get(survivors, MIXED_COLOURS[index % len(MIXED_COLOURS)])
        looks[survivors] = look(index, len(in_order)) | {"color": colour}
    return looks


def _look_by_rank(rank: int) -> Style:
    marker = SURVIVOR_MARKERS[rank]
    colour = (*colours().players, *MIXED_COLOURS)[rank]
    return {"color": colour, "marker": marker, "markersize": 7 if marker == "*" else 4}
