"""Random numbers that are a function of the seed and a counter, with the same bits on every machine.

The generator is Philox4x32-10 (Salmon, Moraes, Dror and Shaw, SC 2011). Its key is the seed. Its counter is an index,
a round, and a purpose, so any draw can be made without the ones before it.
"""

import numpy as np

from spatialpgg.package.compiled import compiled, inlined

GENERATOR = "philox4x32-10"
FOR_ATTEMPTS, FOR_STARTS, FOR_EVENTS = range(3)

Words = tuple[np.uint64, np.uint64, np.uint64, np.uint64]  # 32 bits in each

u64, f32 = np.uint64, np.float32
LOW, HALF = u64(0xFFFFFFFF), u64(32)


@inlined
def philox(counter: Words, key: tuple[np.uint64, np.uint64]) -> Words:
    a, b, c, d = counter
    first, second = key
    for _ in range(10):
        left, right = u64(0xD2511F53) * (a & LOW), u64(0xCD9E8D57) * (c & LOW)
        a, b, c, d = (right >> HALF) ^ b ^ first, right, (left >> HALF) ^ d ^ second, left
        first, second = first + u64(0x9E3779B9), second + u64(0xBB67AE85)
    return a & LOW, b & LOW, c & LOW, d & LOW


@inlined
def random_words(seed: int, purpose: int, round_: int, index: int) -> Words:
    counter = u64(index) & LOW, u64(round_) & LOW, u64(round_) >> HALF, u64(purpose)
    return philox(counter, (u64(seed) & LOW, u64(seed) >> HALF))


@inlined
def below(word: np.uint64, count: int) -> np.uint64:
    """Turn a word into one of 0 ... count - 1. The chances differ by at most count / 2³²."""
    return (word * (u64(count) & LOW)) >> HALF


@inlined
def logit(word: np.uint64) -> np.float32:
    """ln((1 - u) / u) for the uniform u in (0, 1) that a word stands for."""
    steps = np.int32(word >> u64(1))
    return ln((f32(np.int32(0x7FFFFFFF - steps)) + f32(0.5)) / (f32(steps) + f32(0.5)))


@inlined
def ln(x: np.float32) -> np.float32:
    """Good to about 1e-7 of its size.

    The last bit of libm's logarithm varies by platform, so this uses only operations that IEEE 754 fixes.
    """
    # Split x into 2^exponent * mantissa, with the mantissa between √½ and √2.
    bits = f32(x).view(np.int32)
    exponent = np.int32(np.int32(bits - 0x3F3504F3) >> 23)
    mantissa = np.int32(bits - (exponent << 23)).view(f32)
    s = (mantissa - f32(1)) / (mantissa + f32(1))  # ln(mantissa) = 2 artanh(s)
    ss = s * s
    series = f32(2) + ss * (f32(2 / 3) + ss * (f32(2 / 5) + ss * (f32(2 / 7) + ss * f32(2 / 9))))
    return f32(exponent) * f32(0.6931471805599453) + s * series


@inlined
def exp_of_minus(x: float) -> float:
    """exp(-x) for an x from 0, good to about 1e-11 of its size. Like `ln`, it has the same bits on every machine."""
    if x > 700:
        return 0.0
    halvings = np.int64(x * 1.4426950408889634 + 0.5)
    rest = halvings * 0.6931471805599453 - x
    series = 1.0
    for order in range(9, 0, -1):
        series = 1 + series * (rest * (1 / order))
    return series * np.int64((1023 - halvings) << 52).view(np.float64)


@inlined
def draw_attempt(seed: int, round_: int, attempt: int, size: int) -> tuple[np.uint64, np.uint64, np.uint64, np.float32]:
    """The row and column of x, the direction of y, and the noise that decides whether y imitates."""
    a, b, c, d = random_words(seed, FOR_ATTEMPTS, round_, attempt)
    return below(a, size), below(b, size), c >> u64(30), logit(d)


@compiled
def random_table(seed: int, rows: int, columns: int, count: int) -> np.ndarray:
    """A table of independent numbers from 0 ... count - 1, for a start."""
    table = np.empty((rows, columns), np.int16)
    for row in range(rows):
        for column in range(columns):
            table[row, column] = below(random_words(seed, FOR_STARTS, row, column)[0], count)
    return table
