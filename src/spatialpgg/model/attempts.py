"""The random numbers of the games of one's own: of each attempt, of a start, and of rules in Python."""

from typing import Any

import numpy as np

from spatialpgg.model.randomness import FOR_ATTEMPTS, FOR_STARTS, HALF, LOW, f32, ln, logit, random_words, u64
from spatialpgg.package.compiled import compiled, inlined, subroutine

FOR_RULES, FOR_RIVALS = 3, 4  # purposes, after those of `randomness`; each rival of a birth has its own
i64: Any = np.int64  # numba makes a float of a sum of a signed and an unsigned word, so sites are cast to this
SITE, WAY, MUTATION, CHANCE = range(4)  # the rows of a block of attempts


@subroutine
def draw_attempts(
    seed: int, round_: int, first: int, count: int, sites: int, words: np.ndarray, logistic_noise: np.ndarray
) -> None:
    """Fill the beginning of a block, in short loops that LLVM vectorises. A site takes two words, to be even."""
    learners, ways, mutations, chances = words[SITE], words[WAY], words[MUTATION], words[CHANCE]
    for n in range(count):
        a, b, c, d = random_words(seed, FOR_ATTEMPTS, round_, first + n)
        scaled = a * (u64(sites) & LOW) + (b * (u64(sites) & LOW) >> HALF)
        learners[n], ways[n], mutations[n], chances[n] = scaled >> HALF, scaled & LOW, c, d
    for n in range(count):
        logistic_noise[n] = logit(u64(chances[n]))


@inlined
def pick(way: np.uint32, count: int) -> np.uint64:
    """One of 0 ... count - 1."""
    return u64(way) * u64(count) >> HALF


@inlined
def mutant(way: np.uint32, neighbours: int, strategies: int) -> Any:
    """From what is left of the word that picks a neighbour."""
    return (u64(way) * u64(neighbours) & LOW) * u64(strategies) >> HALF


@inlined
def uniform(word: np.uint32) -> np.float32:
    """Above 0, and at most 1."""
    return (f32(word) + f32(0.5)) * f32(2.0**-32)


@inlined
def fine_uniform(word: np.uint32) -> float:
    """Between 0 and 1, and neither. It is the very u of `logit`, in double precision."""
    return (i64(u64(word) >> u64(1)) + 0.5) * 2.0**-31


@inlined
def gumbel(seed: Any, round_: int, attempt: int, rival: int) -> np.float32:
    """-ln(-ln u). The rival with the highest P + K × this has a chance in proportion to exp(P / K)."""
    word = random_words(seed, FOR_RIVALS + rival, round_, attempt)[0]
    return -ln(-ln((f32(word >> u64(9)) + f32(0.5)) * f32(2.0**-23)))


@compiled
def attempts_of(seed: int, round_: int, sites: int) -> tuple[np.ndarray, np.ndarray]:
    """A whole round's, for plain Python."""
    words, logistic_noise = np.empty((4, sites), np.uint32), np.empty(sites, np.float32)
    draw_attempts(seed, round_, sites * 0, sites, sites, words, logistic_noise)
    return words, logistic_noise


@compiled
def start_numbers(seed: int, count: int) -> np.ndarray:
    """Uniform from 0 to 1, and never 1."""
    numbers = np.empty(count)
    for index in range(count):
        numbers[index] = random_words(seed, FOR_STARTS, 0, index)[0] * 2.0**-32
    return numbers
