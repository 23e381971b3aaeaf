"""A player's traits as one row of 8-byte words, which a state and a checkpoint hold whatever the traits are."""

from collections.abc import Mapping

import numpy as np

Traits = Mapping[str, np.ndarray]


def to_words(values: Traits, initial: Traits) -> np.ndarray:
    """`values` are over (..., the trait's own dimensions), and the result over (..., word)."""
    rows = []
    for name, one in initial.items():
        leading = values[name].shape[: values[name].ndim - one.ndim]
        rows.append(np.ascontiguousarray(values[name], one.dtype).reshape(*leading, one.size).view(np.int64))
    return np.concatenate(rows, axis=-1)


def from_words(words: np.ndarray, initial: Traits) -> dict[str, np.ndarray]:
    """Copies."""
    parts = np.split(words, np.cumsum([one.size for one in initial.values()])[:-1], axis=-1)
    pairs = zip(initial.items(), parts, strict=True)
    return {name: part.copy().view(one.dtype).reshape(*words.shape[:-1], *one.shape) for (name, one), part in pairs}
