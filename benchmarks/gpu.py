"""A GPU against `lanes` and plain C on one core of the same machine, as a Markdown table.

    ./run --gpu python benchmarks/gpu.py [--rows sweep] [--repeats 3]

The card plays all seeds, and is timed by the clock, with its censuses and all copies. `lanes` and C play one seed as in
speed.py, and are timed by the CPU, without a census. Compiling and making the starts count for none of them.
To tune the card's kernels, use --gpu-only with --tuning, as in --tuning most_threads=128 tiles_per_thread=2.
"""

import ast
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple
from unittest.mock import patch

import baseline
import hardware
import numpy as np
from reporting import new_parser, print_heading, print_row
from speed import three_digits
from speed_rows import FORMULA_SWEEP, STEADY_EARLY, SWEEP, SWEEP_OF_32, Work
from speed_timing import as_run, time_work

from spatialpgg.engine.gpu.method import Tuning
from spatialpgg.engine.gpu.run_queue import GpuQueue
from spatialpgg.engine.partial_run import PartialRun, RunUnderWay
from spatialpgg.errors import Refusal
from spatialpgg.games.gpu import gpu_queue
from spatialpgg.model.run import Run


class Row(NamedTuple):
    title: str
    work: Work  # of one seed
    seeds: int

    @property
    def attempts_per_seed(self) -> int:
        return len(self.work.points) * self.work.size**2 * self.work.last_round


class GpuSeconds(NamedTuple):
    whole: float
    by_kernel: Counter[str]


ROWS = {
    "sweep": Row("The runs of a phase diagram, from a slab", replace(SWEEP, points=SWEEP_OF_32), 128),
    "reward": Row("The game `reward`, from a random start", FORMULA_SWEEP, 128),
    "large": Row("One lattice, steady, from a random start", replace(STEADY_EARLY, last_round=20, share=0.005), 1),
}


def main() -> None:
    parser = new_parser(__doc__)
    parser.add_argument("--rows", nargs="+", choices=ROWS, default=list(ROWS), help="default: all")
    parser.add_argument("--repeats", type=int, choices=range(1, 100), metavar="N", default=3, help="on the card")
    parser.add_argument("--tuning", nargs="+", default=[], metavar="NAME=VALUE", help=", ".join(Tuning._fields))
    parser.add_argument("--gpu-only", action="store_true", help="leave out `lanes` and C")
    parser.add_argument("--miniature", action="store_true", help="only try the script: its numbers mean nothing")
    options = parser.parse_args()
    try:
        queue = gpu_queue(tuning_from(options.tuning))
    except (Refusal, TypeError) as error:
        parser.error(str(error))

    print_heading("Work", "GPU, attempts/s", "`lanes`", "Plain C", "Times `lanes`", "The GPU's time")
    for name in options.rows:
        row = in_miniature(ROWS[name]) if options.miniature else ROWS[name]
        print_speeds(row, time_gpu(queue, row, options.repeats), options.gpu_only)
    print(f"\n{queue.card.name}; {hardware.description()}; {baseline.description()}.")


def tuning_from(settings: list[str]) -> Tuning:
    pairs = [setting.split("=") for setting in settings]
    return Tuning(**{name: ast.literal_eval(value) for name, value in pairs})


def in_miniature(row: Row) -> Row:
    work = replace(row.work, size=21, last_round=3, share=1)
    return row._replace(work=work, seeds=min(row.seeds, 2))


def time_gpu(queue: GpuQueue, row: Row, repeats: int) -> GpuSeconds:
    """Return the median of the repeats."""
    one_seed = as_run(row.work, row.work.size)
    values = {**one_seed.values, "seed": tuple(range(1, row.seeds + 1))}
    run = replace(one_seed, values=values, rounds=row.work.last_round)

    timed = []
    for _ in range(repeats):
        partial = PartialRun.blank(run)
        play(queue, replace(run, rounds=0), partial)
        with timing_kernels(queue) as by_kernel:
            began = time.perf_counter()
            play(queue, run, partial)
            timed.append(GpuSeconds(time.perf_counter() - began, by_kernel))
    timed.sort(key=lambda seconds: seconds.whole)
    return timed[len(timed) // 2]


def play(queue: GpuQueue, run: Run, partial: PartialRun) -> None:
    queue.add(RunUnderWay(run, partial))
    while queue:
        queue.advance()


@contextmanager
def timing_kernels(queue: GpuQueue) -> Iterator[Counter[str]]:
    """A launch returns only when its kernel has ended."""
    seconds: Counter[str] = Counter()
    launch = queue.card.launch

    def timed_launch(module: Any, kernel: str, *others: Any) -> None:
        began = time.perf_counter()
        launch(module, kernel, *others)
        seconds[kernel] += time.perf_counter() - began

    with patch.object(queue.card, "launch", timed_launch):
        yield seconds


def print_speeds(row: Row, gpu: GpuSeconds, is_gpu_only: bool) -> None:
    work = row.work
    title = f"{row.title}: L = {work.size}, {len(work.points)} values × {row.seeds} seeds, {work.last_round} rounds"
    gpu_speed = row.seeds * row.attempts_per_seed / gpu.whole
    of_cpu = ["", "", ""]
    if not is_gpu_only:
        (seconds,) = time_work(work, repeats=1)
        lanes_speed, c_speed = row.attempts_per_seed / np.array(seconds)
        of_cpu = [f"{lanes_speed:.2e}", f"{c_speed:.2e}", three_digits(gpu_speed / lanes_speed)]

    parts = {**gpu.by_kernel, "host": gpu.whole - gpu.by_kernel.total()}
    shares = ", ".join(f"{name} {seconds / gpu.whole:.0%}" for name, seconds in parts.items())
    print_row(title, f"{gpu_speed:.2e}", *of_cpu, f"{gpu.whole:.3g} s: {shares}")


if __name__ == "__main__":
    main()
