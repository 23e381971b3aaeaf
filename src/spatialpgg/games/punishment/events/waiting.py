"""The events engine's random numbers: how many attempts to skip, which bond the next one meets, and its noise.

An attempt meets each of the 2L² bonds with equal chance, so it hits one of n given bonds with the chance n / 2L²,
whatever came before. The number of attempts that miss them before the next hit is thus geometric.
"""

import numpy as np

from spatialpgg.model.randomness import FOR_EVENTS, logit, random_words
from spatialpgg.package.compiled import inlined, subroutine

SKIP, PICK, CHANCE = range(3)  # the rows of a block
BLOCK = 256  # the most hits that are drawn at once; the bits of a run depend on it

u64, f64 = np.uint64, np.float64


@inlined
def logarithm(x: float) -> float:
    """ln x, good to 1e-12 of its size, from operations that IEEE 754 fixes. libm's last bit varies by platform."""
    # Split x into 2^exponent * mantissa, with the mantissa between √½ and √2.
    bits = f64(x).view(np.int64)
    exponent = (bits - 0x3FE6A09E667F3BCD) >> 52
    mantissa = np.int64(bits - (exponent << 52)).view(f64)
    s = (mantissa - 1) / (mantissa + 1)  # ln(mantissa) = 2 artanh(s)
    ss = s * s
    tail = 2 / 9 + ss * (2 / 11 + ss * (2 / 13 + ss * (2 / 15)))
    return f64(np.int32(exponent)) * 0.6931471805599453 + s * (
        2 + ss * (2 / 3 + ss * (2 / 5 + ss * (2 / 7 + ss * tail)))
    )


@subroutine
def draw_hits(
    seed: int,
    round_: int,
    first: int,
    count: int,
    slots: int,
    bonds: int,
    block: np.ndarray,
    logistic_noise: np.ndarray,
) -> None:
    """Draw `count` attempts that each meet one of `slots` among all `bonds`.

    SKIP is the number of attempts that miss before it. PICK is twice the slot, plus 1 if the bond's far end imitates.
    """
    scale = 1 / logarithm((bonds - slots) / bonds) if slots < bonds else 0.0
    skips, picks, chances, choices = block[SKIP], block[PICK], block[CHANCE], u64(np.uint32(2 * slots))
    for n in range(count):
        a, b, c, d = random_words(seed, FOR_EVENTS, round_, first + n)
        # Two words, since one alone would favour some bonds of a large lattice by several per cent.
        picks[n] = (a * choices + (b * choices >> u64(32))) >> u64(32)
        skips[n], chances[n] = c, d
    for n in range(count):
        logistic_noise[n] = logit(u64(chances[n]))
    for n in range(count):
        skip = logarithm((f64(skips[n]) + 0.5) * 2.0**-32) * scale
        skips[n] = np.int32(min(skip, 2.0**31 - 1))  # longer than any round
