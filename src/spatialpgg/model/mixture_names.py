"""The name of a start that names strategies, as in `droplet C=0.1 D`. This needs no numba."""

from collections.abc import Sequence

from spatialpgg.inputs.parsing import named
from spatialpgg.inputs.validation_errors import likely
from spatialpgg.model.one_player_names import ONE, spelled_one_player
from spatialpgg.model.start_names import read_share, split_words

SHAPES = ("random", "stripes", "droplet", "patches", "slab", ONE)
WITHOUT_ORDER = ("random", "patches")  # the others lay out their strategies in the order in which they are named
DECIMALS = 6  # of a share


def spelled_mixture(typed: str, strategies: Sequence[str]) -> str:
    """Return the one spelling, by which its runs are stored. Raises a ValueError that says what is wrong."""
    shape, words = split_words(typed)
    _check_shape(shape)
    if shape == ONE:
        return spelled_one_player(typed, strategies)
    if shape == "slab" and words:
        raise ValueError("slab takes no strategies; stripes does")
    given = _read_strategies(shape, words, strategies)
    first_share = next(iter(given.values()), None)
    if shape == "droplet" and not first_share:
        raise ValueError(f"droplet needs its strategy and its share, as in `droplet {strategies[-1]}=0.1`")

    names = sorted(given, key=strategies.index) if shape in WITHOUT_ORDER else list(given)
    words = [name if given[name] is None else f"{name}={given[name]:g}" for name in names]
    spelling = " ".join([shape, *words])
    total = sum(shares_of(spelling, strategies).values())
    if abs(total - 1) > 1e-9:
        raise ValueError(f"the shares of {shape} add up to {total:g}; leave one out, and it takes the rest")
    return spelling


def shares_of(spelling: str, strategies: Sequence[str]) -> dict[str, float]:
    """Return the share of each strategy that a start has.

    Those that are named without a share split the rest. If there are none, all that are not named do.
    """
    shares = {}
    heirs = []
    for word in spelling.split()[1:]:
        name, _, share = word.partition("=")
        shares[name] = float(share or 0)
        if not share:
            heirs.append(name)
    if not heirs:
        heirs = [name for name in strategies if name not in shares]
    rest = max(0, 1 - sum(shares.values()))
    return shares | {name: rest / len(heirs) for name in heirs}


def _check_shape(shape: str) -> None:
    if shape in SHAPES:
        return
    message = f"should be one of {', '.join(SHAPES)}, or an array or its .npy file"
    meant = likely(shape, SHAPES, {"stripes": ("layers", "stripe")})
    if meant:
        message += f"; did you mean {meant}?"
    raise ValueError(message)


def _read_strategies(shape: str, words: list[str], strategies: Sequence[str]) -> dict[str, float | None]:
    """Return those that are named, each with its share if it has one."""
    given: dict[str, float | None] = {}
    for word in words:
        if "," in word:
            raise ValueError("should have spaces between its strategies, a point as the decimal mark, and no commas")
        typed_name, has_share, text = word.partition("=")
        name = named(typed_name, strategies)
        if name not in strategies or name in given:
            raise ValueError(f"{shape} takes {', '.join(strategies)}, each at most once, alone or as NAME=SHARE")
        given[name] = _share(name, text) if has_share else None
    return given


def _share(name: str, text: str) -> float:
    share = read_share(text, DECIMALS)
    if share is None:
        raise ValueError(f"{name} should be a share from 0 to 1, with a point and at most {DECIMALS} decimals")
    return share
