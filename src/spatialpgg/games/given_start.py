"""A user's own array as the start of a run."""

from typing import Any

import numpy as np

from spatialpgg.errors import Refusal
from spatialpgg.games import attachments
from spatialpgg.games.registry import DEFAULT_GAME
from spatialpgg.inputs.parsing import MOST_SIZE, plain_letters
from spatialpgg.model.game import Game
from spatialpgg.model.lattices import LATTICES, Graph, dims_of, shape_of, sites_in_graph


def checked_start(game: Game, lattice: str, start: Any, graph: Graph | None = None) -> np.ndarray:
    """Its length is the size of the run. `graph` is needed unless a study has read it."""
    from spatialpgg.games.start_labels import aligned  # loads xarray, which most studies are planned without

    if not game.definition and getattr(start, "name", None) in ("strategy", "activity"):
        raise Refusal(
            f"start: {start.name} has 0 for a defector; give final_state, or activity.where(strategy, -1).data"
        )
    if np.ma.is_masked(start):
        raise Refusal("start: has masked sites; fill them")
    strategies = list(game.strategies) if game.definition else []
    start = aligned(start, dims_of(lattice), strategies, graph or attachments.if_read(lattice))
    if lattice in LATTICES and (isinstance(start, range) or max(getattr(start, "shape", ()), default=0) > MOST_SIZE):
        raise Refusal(f"start: should be a name, or a square array at most {MOST_SIZE} sites wide")
    try:
        array = np.asarray(start)
    except ValueError:
        raise Refusal("start: the rows differ in length") from None
    _check_shape(lattice, array.shape)
    if game.definition:
        return _places(strategies, array)
    if array.dtype.kind not in "iuf" or not (array.min() >= -1 and array.max() <= DEFAULT_GAME.highest_cell):
        raise Refusal(f"start: should hold -1 for a defector, and else a number from 0 to {DEFAULT_GAME.highest_cell}")
    if array.dtype.kind == "f" and (array % 1).any():
        raise Refusal("start: should hold whole numbers")
    if array.max() > game.highest_cell:
        raise Refusal(f"start: with {game.title} a site holds at most {game.highest_cell} (got {array.max():g})")
    return array.astype(np.int8 if array.max() <= np.iinfo(np.int8).max else np.int32, order="C")


def _check_shape(lattice: str, shape: tuple[int, ...]) -> None:
    if sites := sites_in_graph(lattice):
        if shape != (sites,):
            raise Refusal(f"start: should be a name, or one value for each of the {sites} sites (got shape {shape})")
    elif not shape or shape[0] < 3 or shape != shape_of(lattice, shape[0]):
        form = ", ".join(str(length or "L") for length in shape_of(lattice, 0))
        wanted = "a square array" if form == "L, L" else f"an array of the shape ({form})"
        raise Refusal(f"start: should be a name, or {wanted} at least 3 sites wide (got shape {shape})")


def _places(strategies: list[str], array: np.ndarray) -> np.ndarray:
    meanings = {str(place): place for place in range(len(strategies))} | {
        name: strategies.index(name) for name in strategies
    }
    is_text = array.dtype.kind in "OUS"
    found, places = np.unique(array.astype(str) if is_text else array, return_inverse=True)
    words = (
        [plain_letters(str(each)) if is_text else f"{each * 1:.17g}" for each in found.tolist()]
        if array.dtype.kind in "OUSbiuf"
        else ["?"]
    )
    for word in (word for word in words if word not in meanings):
        choices = f"0 to {len(strategies) - 1}, or their names {', '.join(strategies)}"
        raise Refusal(f"start: should hold the strategies as {choices} (got {word[:30]})")
    return np.array([meanings[word] for word in words], np.int8)[places].reshape(array.shape)
