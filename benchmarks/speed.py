"""The engines against plain C, on one core, as a Markdown table.

    ./run python benchmarks/speed.py [--rows 1 3] [--repeats 5]

An engine always does the whole work. Where C would take too long, the work is cut into equal parts, and C plays a
stretch from the engine's state in the middle of each, for every value of r. Both take turns, so both see the same load.
"""

import argparse
import json
import os
import subprocess
import sys
import time
from dataclasses import dataclass

import baseline
import hardware
import numpy as np

from spatialpgg.engine.events.engine import EventsEngine
from spatialpgg.engine.lanes.engine import WIDTHS, LanesEngine
from spatialpgg.engine.state import Engine, State, frozen
from spatialpgg.model.parameters import Point, Rules
from spatialpgg.model.starts import initial_lattice

SEED = 1
PARTS = 5
ENGINES: dict[str, type[Engine]] = {"lanes": LanesEngine, "events": EventsEngine}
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
    target: int
    aim: int | None
    punishment: str = "adaptive"
    avx2_alone: bool = False


SWEEP = tuple(Point(r, 0.5, 0.3) for r in np.linspace(3.8, 4.4, 32))
CYCLE = (Point(1.7, 0.5, 5.0),)
ROWS = {
    "1": Work(
        "Sweep: 32 values of r from 3.8 to 4.4, α = 0.5, Δ = 0.3, L = 200, slab, 1500 rounds",
        "lanes", SWEEP, 200, "slab", (0, 1500), share=0.02, target=25, aim=50,
    ),
    "1-avx2": Work(
        "The same, with the engine compiled for AVX2 alone",
        "lanes", SWEEP, 200, "slab", (0, 1500), share=0.02, target=18, aim=None, avx2_alone=True,
    ),
    "2": Work(
        "The same at L = 800, random start, 100 rounds",
        "lanes", SWEEP, 800, "random", (0, 100), share=0.02, target=10, aim=30,
    ),
    "3": Work(
        "One dense run: r = 3.8, otherwise as the first",
        "lanes", SWEEP[:1], 200, "slab", (0, 1500), share=1, target=2, aim=4,
    ),
    "4": Work(
        "Near extinction: r = 3.75, Δ = 0, L = 400, stationary (rounds 4000 to 5000)",
        "events", (Point(3.75, 0.5, 0.0),), 400, "random", (4000, 5000), share=1, target=5, aim=10,
    ),
    "5": Work(
        "One front: r = 2.8, α = 1, Δ = 7.4, L = 2048, slab, 200 rounds",
        "events", (Point(2.8, 1.0, 7.4),), 2048, "slab", (0, 200), share=0.05, target=50, aim=200,
    ),
    "6": Work(
        "Steady model: r = 1.7, α = 0.5, Δ = 5, L = 7000, random start, first 5 rounds",
        "lanes", CYCLE, 7000, "random", (0, 5), share=0.02, target=5, aim=30, punishment="steady",
    ),
    "7": Work(
        "The same at L = 2000, rounds 100 to 300",
        "events", CYCLE, 2000, "random", (100, 300), share=0.05, target=50, aim=300, punishment="steady",
    ),
}  # fmt: skip


def prepare(work: Work) -> State:
    """Compile for each number of lanes that may be left, and return the state from which to time."""
    rules, engine_type = Rules.of(work.punishment), ENGINES[work.engine]
    small = initial_lattice("random", 32, work.punishment, SEED)
    for count in (width for width in WIDTHS if width <= len(work.points)):
        engine = engine_type(work.points[:count], rules, SEED, State.initial(small, count, rules))
        engine.advance(2)
        engine.census()
    lattice = initial_lattice(work.start, work.size, work.punishment, SEED)
    engine = engine_type(work.points, rules, SEED, State.initial(lattice, len(work.points), rules))
    engine.advance(work.rounds[0])
    return engine.state()


def race(work: Work, start: State) -> tuple[float, float]:
    """The CPU seconds of the engine and of C, for the whole work."""
    rules, (first, last) = Rules.of(work.punishment), work.rounds
    engine = ENGINES[work.engine](work.points, rules, SEED, start)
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
            theirs += baseline.play(lattice, engine.round, point, rules.adaptive, SEED + part, attempts)[1]
    ours += engine_seconds(last)
    if frozen(engine.state().extinct).all():
        raise SystemExit(f"all lattices froze, so the engine stopped early and the times do not compare: {work.title}")
    return ours, theirs / work.share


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
    ratio, aim = with_spread(theirs / ours, "x"), f"{work.aim}x" if work.aim else ""
    cells = work.title, work.engine, with_spread(ours), with_spread(theirs), extent, ratio, f"{work.target}x", aim
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--rows", nargs="+", choices=ROWS, default=list(ROWS), help="default: all")
    parser.add_argument("--repeats", type=int, choices=range(1, 100), metavar="N", default=3, help="default: 3")
    parser.add_argument("--raw", action="store_true", help="print each row's seconds as JSON, measured in this process")
    options = parser.parse_args()
    if options.raw:
        for row in options.rows:
            start = prepare(ROWS[row])
            print(json.dumps([race(ROWS[row], start) for _ in range(options.repeats)]))
        return
    print("| Work | Engine | Engine, s | Plain C, s | Timed in C | Ratio | Must reach | Aim |\n" + "|---" * 8 + "|")
    for row in options.rows:
        if hardware.has("avx2") or not ROWS[row].avx2_alone:
            print(table_row(ROWS[row], measure(row, options.repeats)), flush=True)
    print(
        f"\nCPU time on one core, without compiling and setting up: the median of {options.repeats}, and the range. "
        "C's stretches start from the engine's states, and their time is scaled to the whole work."
        f"\n\n{hardware.description()}; {baseline.description()}."
    )


if __name__ == "__main__":
    main()
