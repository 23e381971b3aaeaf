"""A user's own array as the start of a run. Each game makes its cells of it, in `Game.cells_from`."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from spatialpgg.errors import Refusal
from spatialpgg.inputs.parsing import MOST_SIZE, plain_letters
from spatialpgg.model.lattices import LATTICES, Graph, dims_of, shape_of, sites_in_graph


def array_of(start: Any, lattice: str, graph: Graph | None, strategies: list[str]) -> np.ndarray:
    """Return it as an array with a value for each site, in their order. Its length is the size of the run."""
    from spatialpgg.games.start_labels import aligned  # loads xarray, which most studies are planned without

    if np.ma.is_masked(start):
        raise Refusal("start: has masked sites; fill them")
    start = aligned(start, dims_of(lattice), strategies, graph)
    longest_side = max(getattr(start, "shape", ()), default=0)
    if lattice in LATTICES and (isinstance(start, range) or longest_side > MOST_SIZE):
        raise Refusal(f"start: should be a name, or a square array at most {MOST_SIZE} sites wide")
    try:
        array = np.asarray(start)
    except ValueError:
        raise Refusal("start: the rows differ in length") from None
    _check_shape(lattice, array.shape)
    return array


def _check_shape(lattice: str, shape: tuple[int, ...]) -> None:
    sites = sites_in_graph(lattice)
    if sites:
        if shape != (sites,):
            raise Refusal(f"start: should be a name, or one value for each of the {sites} sites (got shape {shape})")
    elif not shape or shape[0] < 3 or shape != shape_of(lattice, shape[0]):
        form = ", ".join(str(length or "L") for length in shape_of(lattice, 0))
        wanted = "a square array" if form == "L, L" else f"an array of the shape ({form})"
        raise Refusal(f"start: should be a name, or {wanted} at least 3 sites wide (got shape {shape})")


def places_of(array: np.ndarray, strategies: Sequence[str]) -> np.ndarray:
    """Return each site's strategy as its place in the game. The array holds such places, or names."""
    place_of = {str(place): place for place in range(len(strategies))}
    place_of |= {name: place for place, name in enumerate(strategies)}
    words, word_at_site = _distinct_words(array)
    for word in words:
        if word not in place_of:
            choices = f"0 to {len(strategies) - 1}, or their names {', '.join(strategies)}"
            raise Refusal(f"start: should hold the strategies as {choices} (got {word[:30]})")
    places = np.array([place_of[word] for word in words], np.int8)
    return places[word_at_site].reshape(array.shape)


def _distinct_words(array: np.ndarray) -> tuple[list[str], np.ndarray]:
    """Return each of its values once, as text, and which of them each site has."""
    if array.dtype.kind in "OUS":
        found, index = np.unique(array.astype(str), return_inverse=True)
        return [plain_letters(text) for text in found.tolist()], index
    found, index = np.unique(array, return_inverse=True)
    if array.dtype.kind not in "biuf":
        return ["?"], index
    return [f"{number:.17g}" for number in found.tolist()], index
