"""The generator against its published answers, and what is made of its words."""

import numpy as np
import pytest
from scipy import stats

from spatialpgg.model.randomness import below, draw_attempt, logit, philox, random_table, random_words
from spatialpgg.package.compiled import subroutine

FALSE_ALARM = 1e-6  # of each statistical check in this file
TOP = 2**32 - 1

# The file kat_vectors of Random123: counter, key, output.
KNOWN_ANSWERS = [
    ((0, 0, 0, 0), (0, 0), (0x6627E8D5, 0xE169C58D, 0xBC57AC4C, 0x9B00DBD8)),
    ((TOP, TOP, TOP, TOP), (TOP, TOP), (0x408F276D, 0x41C83B0E, 0xA20BC7C6, 0x6D5451FD)),
    (
        (0x243F6A88, 0x85A308D3, 0x13198A2E, 0x03707344),
        (0xA4093822, 0x299F31D0),
        (0xD16CFE09, 0x94FDCCEB, 0x5001E420, 0x24126EA1),
    ),
]


@subroutine
def logits(words):
    return np.array([logit(word) for word in words])


@subroutine
def attempts(seed, round_, count, size):
    table = np.empty((4, count))
    for n in range(count):
        table[0, n], table[1, n], table[2, n], table[3, n] = draw_attempt(seed, round_, n, size)
    return table


@pytest.mark.parametrize(("counter", "key", "expected"), KNOWN_ANSWERS)
def test_philox_gives_the_published_answers(counter, key, expected):
    assert philox(tuple(map(np.uint64, counter)), tuple(map(np.uint64, key))) == expected


def test_seed_purpose_round_and_index_fill_the_key_and_counter():
    words = random_words(0x299F31D0_A4093822, 0x03707344, 0x13198A2E_85A308D3, 0x243F6A88)
    assert words == KNOWN_ANSWERS[2][2]


def test_logit_is_accurate_into_both_tails():
    ends = np.arange(2000)
    words = np.concatenate([ends, TOP - ends, 2**31 + ends, np.random.default_rng(1).integers(0, TOP, 10**6)])
    u = (words // 2 + 0.5) / 2**31
    # A few roundings to 24 bits: of the result, and near zero, of the odds.
    np.testing.assert_allclose(logits(words.astype(np.uint64)), np.log((1 - u) / u), rtol=2**-22, atol=2**-22)


@pytest.mark.parametrize("count", [1, 3, 7000])
def test_below_cuts_the_words_into_equal_parts(count):
    for value in {0, count // 2, count - 1}:
        first, last = -(-value * 2**32 // count), -(-(value + 1) * 2**32 // count) - 1
        assert below(np.uint64(first), count) == below(np.uint64(last), count) == value


def test_site_direction_and_luck_are_uniform_and_independent():
    row, column, direction, logistic_noise = attempts(1, 1, 400_000, 7)
    counts, _ = np.histogramdd(
        [row, column, direction, stats.logistic.cdf(logistic_noise)], (7, 7, 4, 5), [(0, 7), (0, 7), (0, 4), (0, 1)]
    )
    assert counts.sum() == len(logistic_noise)
    assert stats.chisquare(counts.ravel()).pvalue > FALSE_ALARM
    assert stats.kstest(logistic_noise, stats.logistic.cdf).pvalue > FALSE_ALARM


@pytest.mark.parametrize(("seed", "round_", "lag"), [(2, 1, 0), (1, 2, 0), (1, 1, 1), (1 + 2**32, 1, 0)])
def test_adjacent_seeds_rounds_and_attempts_are_independent(seed, round_, lag):
    count = 100_000
    one, other = attempts(1, 1, count, 10)[0], attempts(seed, round_, count + lag, 10)[0, lag:]
    assert stats.chisquare(np.bincount((10 * one + other).astype(int), minlength=100)).pvalue > FALSE_ALARM


def test_a_table_is_uniform_and_depends_on_the_seed_alone():
    table = random_table(4, 300, 200, 3)
    assert stats.chisquare(np.bincount(table.ravel(), minlength=3)).pvalue > FALSE_ALARM
    np.testing.assert_array_equal(random_table(4, 10, 20, 3), table[:10, :20])
    assert (random_table(5, 300, 200, 3) != table).any()
