"""A player's traits as one row of 8-byte words, which a state and a checkpoint hold whatever the traits are."""

from collections.abc import Mapping

import numpy as np

Traits = Mapping[str, np.ndarray]


def to_words(values: Traits, initial: Traits) -> np.ndarray:
    """Turn `values` over (..., the trait's own dimensions) into words over (..., word).

    `initial` holds one player's traits, which give the order, the types and the shapes.
    """
    parts = []
    for name, of_one_player in initial.items():
        trait = np.ascontiguousarray(values[name], of_one_player.dtype)
        players = values[name].shape[: values[name].ndim - of_one_player.ndim]
        parts.append(trait.reshape(*players, of_one_player.size).view(np.int64))
    return np.concatenate(parts, axis=-1)


def from_words(words: np.ndarray, initial: Traits) -> dict[str, np.ndarray]:
    """Undo `to_words`. The traits are copies."""
    players = words.shape[:-1]
    values = {}
    first = 0
    for name, of_one_player in initial.items():
        part = words[..., first : first + of_one_player.size].copy()
        values[name] = part.view(of_one_player.dtype).reshape(*players, *of_one_player.shape)
        first += of_one_player.size
    return values
