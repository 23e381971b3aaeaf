"""The seeds and the folder of the runs at one point of a study. Stored runs are found again by both."""

import hashlib
import json
from collections.abc import Mapping

from spatialpgg.model.game import Game

LONGEST_NAME = 120  # bytes
DIGEST_LETTERS = 12


def first_seed_at(seed: int, fixed: Mapping[str, float]) -> int:
    """Return the seed of the first replicate at these parameters. Replicate n has that plus n.

    It has 48 bits, which a spreadsheet and any JSON reader keep.
    """
    digest = hashlib.sha256(json.dumps([seed, fixed], sort_keys=True).encode()).hexdigest()
    return int(digest[:12], 16)


def point_name(game: Game, fixed: Mapping[str, float]) -> str:
    """Return a name such as alpha0.5_delta2. With many parameters, a digest takes the place of the last ones."""
    parts = []
    for axis, value in fixed.items():
        if not game.is_default(axis, value):
            parts.append(f"{axis}{value!r}".removesuffix(".0"))
    name = "_".join(parts)
    in_bytes = name.encode()
    if len(in_bytes) <= LONGEST_NAME:
        return name
    beginning = in_bytes[: LONGEST_NAME - DIGEST_LETTERS - 1].decode(errors="ignore")
    digest = hashlib.sha256(in_bytes).hexdigest()[:DIGEST_LETTERS]
    return f"{beginning}_{digest}"
