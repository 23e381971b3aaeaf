"""The engines against plain C, on one core, as a Markdown table.

    ./run python benchmarks/speed.py [--rows 1 3] [--repeats 5]

An engine always does the whole work. Where C would take too long, the work is cut into equal parts, and C plays a
stretch from the engine's state in the middle of each, for every value of r. Both take turns, so both see the same load.
"""

import argparse
import importlib.util
import json
import os
import subprocess
import sys
import time
from dataclasses import dataclass, replace

import baseline
import hardware
import numpy as np

from spatialpgg.engine.state import Engine, State
from spatialpgg.engine.widths import WIDTHS
from spatialpgg.games.punishment.parameters import Point
from spatialpgg.games.punishment.state import frozen
from spatialpgg.model.run import Run
from spatialpgg.package.data import example_rules
from spatialpgg.runs.batch_shape import BatchShape
from spatialpgg.runs.cpu import most_lanes
from spatialpgg.runs.request import checked_run

SEED = 1
PARTS = 5
AVX2_ALONE = {"NUMBA_CPU_NAME": "x86-64-v3", "NUMBA_CPU_FEATURES": ""}


@dataclass(frozen=True)
class Work:
    title: str
    engine: str
    points: tuple[Point, ...]
    size: int
    start: str
    rounds: tuple[int, int]  # those up to the first lead to the state that is timed
    share: float  # of the attempts, for C to make
    target: float | None
    aim: float | None
    punishment: str = "adaptive"
    avx2_alone: bool = False
    game: str = ""  # `reward` has its benefit and its cost in place of α and Δ
    peer: bool = False  # EGTtools takes the place of C

    def run(self, size: int) -> Run:
        r, (_, second, third, noise) = [point.r for point in self.points], self.points[0]
        keys = {"benefit": second, "cost": third} if self.game == "reward" else {"alpha": second, "delta": third}
        keys = {} if self.peer else keys
        keys |= {"game": example_rules().get(self.game, self.game)} if self.game else {"punishment": self.punishment}
        shared = {"size": size, "rounds": 1, "seed": SEED, "start": self.start, "snapshots": (), "engine": self.engine}
        return checked_run(**{"T" if self.peer else "r": r}, noise=noise, **keys, **shared)

    def batches(self) -> list["Work"]:
        """As a run on one core would play them."""
        width = most_lanes(BatchShape.of(self.run(self.size)))
        return [replace(self, points=self.points[first : first + width]) for first in range(0, len(self.points), width)]

    def new_engine(self, size: int, lanes: int, state: State | None = None) -> Engine:
        run = self.run(size)
        return run.engine_spec.build(run, run.points[:lanes], SEED, state or run.game.initial_state(run, lanes, SEED))


SWEEP = tuple(Point(r, 0.5, 0.3) for r in np.linspace(3.8, 4.4, 32))
WIDE_SWEEP = tuple(Point(r, 0.5, 0.3) for r in np.linspace(3.8, 4.4, 64))
REWARD = tuple(Point(r, 0.3, 0.02) for r in np.linspace(3.6, 4.4, 32))
CYCLE = (Point(1.7, 0.5, 5.0),)
ROWS = {
    "1": Work(
        "Sweep: 64 values of r from 3.8 to 4.4, α = 0.5, Δ = 0.3, L = 200, slab, 1500 rounds",
        "lanes", WIDE_SWEEP, 200, "slab", (0, 1500), share=0.02, target=40, aim=60,
    ),
    "1-avx2": Work(
        "The same, with the engine compiled for AVX2 alone",
        "lanes", WIDE_SWEEP, 200, "slab", (0, 1500), share=0.02, target=24, aim=35, avx2_alone=True,
    ),
    "2": Work(
        "32 such values at L = 800, random start, 100 rounds",
        "lanes", SWEEP, 800, "random", (0, 100), share=0.02, target=10, aim=30,
    ),
    "3": Work(
        "One dense run: r = 3.8, otherwise as the first",
        "lanes", SWEEP[:1], 200, "slab", (0, 1500), share=1, target=3.3, aim=5,
    ),
    "4": Work(
        "Near extinction: r = 3.75, Δ = 0, L = 400, stationary (rounds 4000 to 5000)",
        "events", (Point(3.75, 0.5, 0.0),), 400, "random", (4000, 5000), share=1, target=6, aim=10,
    ),
    "5": Work(
        "One front: r = 2.8, α = 1, Δ = 7.4, L = 2048, slab, 200 rounds",
        "events", (Point(2.8, 1.0, 7.4),), 2048, "slab", (0, 200), share=0.05, target=50, aim=200,
    ),
    "6": Work(
        "Steady model: r = 1.7, α = 0.5, Δ = 5, L = 7000, random start, first 5 rounds",
        "lanes", CYCLE, 7000, "random", (0, 5), share=0.02, target=18, aim=30, punishment="steady",
    ),
    "7": Work(
        "The same at L = 2000, rounds 100 to 300",
        "events", CYCLE, 2000, "random", (100, 300), share=0.05, target=50, aim=300, punishment="steady",
    ),
    "8": Work(
        "Formulas: the game `reward`, 32 values of r from 3.6 to 4.4, L = 200, random start, 1000 rounds",
        "lanes", REWARD, 200, "random", (0, 1000), share=0.02, target=15, aim=30, game="reward",
    ),
    "8-avx2": Work(
        "The same, with the engine compiled for AVX2 alone",
        "lanes", REWARD, 200, "random", (0, 1000), share=0.02, target=7, aim=14, game="reward", avx2_alone=True,
    ),
    "9": Work(
        "Formulas: one run of it, at r = 3.6",
        "lanes", REWARD[:1], 200, "random", (0, 1000), share=1, target=1.5, aim=3, game="reward",
    ),
    "10": Work(
        "Formulas, against EGTtools in place of C: one run of `two_player` at T = 1.02, K = 0.4, L = 100, 50 rounds",
        "lanes", (Point(1.02, 0, 0, 0.4),), 100, "random", (0, 50), share=1, target=None, aim=None, game="two_player",
        peer=True,
    ),
    "11": Work(
        "Rules in Python: `adaptive_punishment.py`, as the one dense run",
        "compiled", SWEEP[:1], 200, "slab", (0, 1500), share=1, target=0.8, aim=1.5, game="adaptive_punishment",
    ),
}  # fmt: skip


def prepare(work: Work) -> State:
    """Compile for each number of lanes that may be left, and return the state from which to time."""
    for count in (width for width in WIDTHS if width <= len(work.points)):
        engine = work.new_engine(min(work.size, 200), count)  # large enough for the same type of cell
        engine.advance(2)
        engine.census()
    engine = work.new_engine(work.size, len(work.points))
    engine.advance(work.rounds[0])
    return engine.state()


def race(work: Work, start: State) -> tuple[float, float]:
    """The CPU seconds of the engine and of C, for the whole work."""
    engine, (first, last) = work.new_engine(work.size, len(work.points), start), work.rounds
    parts = 1 if work.share == 1 else PARTS
    attempts = round(work.share * (last - first) * work.size**2 / parts)

    def engine_seconds(until: int) -> float:
        began = time.process_time()
        engine.advance(until)
        return time.process_time() - began

    ours = theirs = 0.0
    for part in range(parts):
        # Rounding up errs in favour of C, as a random start grows quieter.
        middle = np.ceil(first + (part + 0.5) * (last - first) / parts)
        ours += engine_seconds(first if work.share == 1 else int(middle))
        for lattice, point in zip(engine.state().lattices, work.points, strict=True):
            theirs += other_seconds(work, lattice, engine.round, point, SEED + part, attempts)
    ours += engine_seconds(last)
    extinct = engine.state().extinct
    if (extinct[:, -1] >= 0 if work.game else frozen(extinct)).all():
        raise SystemExit(f"all lattices froze, so the engine stopped early and the times do not compare: {work.title}")
    return ours, theirs / work.share


def other_seconds(work: Work, lattice: np.ndarray, round_: int, point: Point, seed: int, attempts: int) -> float:
    if work.peer:
        import peer

        return peer.play(lattice, point.r, point.noise, attempts)
    if work.game == "reward":
        return baseline.play(lattice, round_, point, False, seed, attempts, "advance_reward")[1]
    lattice = lattice - 1 if work.game else lattice  # a slab has no activity yet
    return baseline.play(lattice, round_, point, work.punishment == "adaptive", seed, attempts)[1]


def measure(row: str, repeats: int) -> np.ndarray:
    """Seconds over (repeat, engine or C), from a process of its own, since numba picks its CPU once."""
    command = [sys.executable, __file__, "--raw", "--rows", row, "--repeats", str(repeats)]
    settings = os.environ | (AVX2_ALONE if ROWS[row].avx2_alone else {})
    return np.array(json.loads(subprocess.run(command, env=settings, stdout=subprocess.PIPE, check=True).stdout))


def with_spread(values: np.ndarray, unit: str = "") -> str:
    middle, low, high = (f"{float(f'{value:.3g}'):g}" for value in np.percentile(values, [50, 0, 100]))
    return f"{middle}{unit} ({low} to {high})"


def table_row(work: Work, seconds: np.ndarray) -> str:
    ours, theirs = seconds.T
    extent = "all" if work.share == 1 else f"{work.share:.0%}, in {PARTS} stretches"
    ratio, goals = with_spread(theirs / ours, "x"), (f"{each}x" if each else "" for each in (work.target, work.aim))
    cells = work.title, work.engine, with_spread(ours), with_spread(theirs), extent, ratio, *goals
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--rows", nargs="+", choices=ROWS, default=list(ROWS), help="default: all")
    parser.add_argument("--repeats", type=int, choices=range(1, 100), metavar="N", default=3, help="default: 3")
    parser.add_argument("--raw", action="store_true", help="print each row's seconds as JSON, measured in this process")
    options = parser.parse_args()
    if options.raw:
        for row in options.rows:
            starts = [(batch, prepare(batch)) for batch in ROWS[row].batches()]
            seconds = [[race(batch, start) for batch, start in starts] for _ in range(options.repeats)]
            print(json.dumps(np.sum(seconds, axis=1).tolist()))
        return
    print("| Work | Engine | Engine, s | Plain C, s | Timed in C | Ratio | Must reach | Aim |\n" + "|---" * 8 + "|")
    for row in options.rows:
        if ROWS[row].peer and not importlib.util.find_spec("egttools"):
            print(f"Row {row} is left out, since EGTtools is not installed.", file=sys.stderr)
        elif hardware.has("avx2") or not ROWS[row].avx2_alone:
            print(table_row(ROWS[row], measure(row, options.repeats)), flush=True)
    print(
        f"\nCPU time on one core, without compiling and setting up: the median of {options.repeats}, and the range. "
        "C's stretches start from the engine's states, and their time is scaled to the whole work."
        f"\n\n{hardware.description()}; {baseline.description()}."
    )


if __name__ == "__main__":
    main()
