"""The name of a start that names strategies, as in `droplet C=0.1 D`. This needs no numba."""

import re
from collections.abc import Sequence

from spatialpgg.inputs.parsing import named
from spatialpgg.inputs.validation_errors import likely

SHAPES = ("random", "stripes", "droplet", "patches", "slab")
DIGITS = 6  # of a share


def spelled_mixture(typed: str, strategies: Sequence[str]) -> str:
    """The one spelling, by which its runs are stored. Raises a ValueError that says what is wrong."""
    shape, *words = re.sub(r"\s*=\s*", "=", typed).split() or [""]
    if (shape := shape.lower()) not in SHAPES:
        meant = likely(shape, SHAPES, {"stripes": ("layers", "stripe")})
        raise ValueError(
            f"should be one of {', '.join(SHAPES)}, or an array or its .npy file"
            + f"; did you mean {meant}?" * bool(meant)
        )
    if shape == "slab" and words:
        raise ValueError("slab takes no strategies; stripes does")
    given: dict[str, float | None] = {}
    for word in words:
        if "," in word:
            raise ValueError("should have spaces between its strategies, a point as the decimal mark, and no commas")
        name, has_share, share = word.partition("=")
        if (name := named(name, strategies)) not in strategies or name in given:
            raise ValueError(f"{shape} takes {', '.join(strategies)}, each at most once, alone or as NAME=SHARE")
        given[name] = _share(name, share) if has_share else None
    if shape == "droplet" and not next(iter(given.values()), None):
        raise ValueError(f"droplet needs its strategy and its share, as in `droplet {strategies[-1]}=0.1`")
    order = strategies if shape in ("random", "patches") else given
    words = [name if given[name] is None else f"{name}={given[name]:g}" for name in order if name in given]
    spelling = " ".join([shape, *words])
    if abs((total := sum(shares_of(spelling, strategies).values())) - 1) > 1e-9:
        raise ValueError(f"the shares of {shape} add up to {total:g}; leave one out, and it takes the rest")
    return spelling


def shares_of(spelling: str, strategies: Sequence[str]) -> dict[str, float]:
    """Those that are named without a share split the rest. If there are none, all that are not named do."""
    words = [word.partition("=") for word in spelling.split()[1:]]
    shares = {name: float(share or 0) for name, _, share in words}
    heirs = [name for name, _, share in words if not share] or [name for name in strategies if name not in shares]
    rest = max(0, 1 - sum(shares.values()))
    return shares | {name: rest / len(heirs) for name in heirs}


def _share(name: str, text: str) -> float:
    value = float(text) if re.fullmatch(r"(\d+\.?\d*|\.\d+)(e-?\d+)?", text) else -1.0
    if not (0 <= value <= 1 and value == round(value, DIGITS)):
        raise ValueError(f"{name} should be a share from 0 to 1, with a point and at most {DIGITS} decimals")
    return value
