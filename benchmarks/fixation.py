"""Time blocks of runs from a single cooperator against the plain C of fixation.c.

Both play the same model with random numbers of their own, so the fixation probabilities agree only within their errors.
The times are CPU time, without compiling and without writing the file.
"""

import ctypes
import math
import statistics
import time
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import baseline
from reporting import new_parser, print_heading, print_row

from spatialpgg import Game
from spatialpgg.model.run import Run
from spatialpgg.runs.request import checked_run
from spatialpgg.runs.simulation import compute

DONATION = Game({"D": "b * C", "C": "b * C - (C + D)"}, {"b": 5}, "own")
SEEDS = 100_000
FOR_EVER = 10**9  # rounds


class Row(NamedTuple):
    rule: str  # the public goods game has the rule fermi, and the donation game death_birth
    size: int
    gains: tuple[float, ...]  # the values of r or of b, which share a batch
    noise: float


ROWS = (
    Row("fermi", 5, (7,), 5),
    Row("fermi", 10, (7,), 5),
    Row("death_birth", 10, (5,), 100),
    Row("death_birth", 10, (1, 2, 3, 4, 5, 6, 7, 8), 100),
)


class Timed(NamedTuple):
    seconds: float
    fixations: int  # at the last of the gains


def block_of(row: Row) -> Run:
    of_game = {"game": "public_goods", "r": row.gains} if row.rule == "fermi" else {"game": DONATION, "b": row.gains}
    settings = {"rule": row.rule, "size": row.size, "noise": row.noise, "rounds": FOR_EVER}
    run = checked_run(**of_game, **settings, start="one C", seed=1, snapshots=())
    return replace(run, seeds_in_block=SEEDS)


def time_ours(block: Run) -> Timed:
    began = time.process_time()
    endings = compute(block)
    seconds = time.process_time() - began
    has_fixed = endings["extinct"].sel(species="D").to_numpy().reshape(-1, block.seeds_in_block) >= 0
    return Timed(seconds, int(has_fixed[-1].sum()))


def time_c(library: ctypes.CDLL, row: Row) -> Timed:
    began = time.process_time()
    for gain in row.gains:
        fixations = library.count_fixations(row.size, row.rule == "death_birth", gain, row.noise, SEEDS)
    return Timed(time.process_time() - began, fixations)


def probability(fixations: int) -> str:
    share = fixations / SEEDS
    return f"{share:.4f} ± {math.sqrt(share * (1 - share) / SEEDS):.4f}"


def main() -> None:
    parser = new_parser(__doc__)
    parser.add_argument("--repeats", type=int, default=5, help="pairs of timings for each row (5)")
    repeats = parser.parse_args().repeats

    library = baseline.build(Path(__file__).with_suffix(".c"))
    library.count_fixations.argtypes = [ctypes.c_int, ctypes.c_int, ctypes.c_double, ctypes.c_double, ctypes.c_long]
    library.count_fixations.restype = ctypes.c_long

    print(f"{SEEDS:,} seeds; C by {baseline.description()}\n")
    print_heading("Rule", "L", "Values", "µs a run", "in C", "Speed against C", "Probability", "in C")
    for row in ROWS:
        block = block_of(row)
        time_ours(replace(block, seeds_in_block=10))  # which compiles
        pairs = [(time_ours(block), time_c(library, row)) for _ in range(repeats)]
        ratio = statistics.median(plain.seconds / ours.seconds for ours, plain in pairs)
        runs = SEEDS * len(row.gains)
        microseconds = [
            statistics.median(1e6 * each.seconds / runs for each in side) for side in zip(*pairs, strict=True)
        ]
        print_row(
            f"`{row.rule}`",
            str(row.size),
            str(len(row.gains)),
            *(f"{each:.2f}" for each in microseconds),
            f"{ratio:.2f}",
            *(probability(each.fixations) for each in pairs[0]),
        )


if __name__ == "__main__":
    main()
