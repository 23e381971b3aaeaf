"""The engines against plain C, on one core, as a Markdown table.

    ./run python benchmarks/speed.py [--rows 1 3] [--repeats 5]

An engine always does the whole work. Where C would take too long, the work is cut into equal parts, and C plays a
stretch from the engine's state in the middle of each, for every value of r. Both take turns, so both see the same load.
"""

import importlib.util
import json
import os
import subprocess
import sys
from collections.abc import Sequence

import baseline
import hardware
import numpy as np
from reporting import new_parser, print_heading, print_row
from speed_rows import ROWS, ROWS_OF_MANUAL, Work
from speed_timing import CpuSeconds, time_work

AVX2_ALONE = {"NUMBA_CPU_NAME": "x86-64-v3", "NUMBA_CPU_FEATURES": ""}


def main() -> None:
    parser = new_parser(__doc__)
    parser.add_argument(
        "--rows", nargs="+", choices=ROWS, default=ROWS_OF_MANUAL, help="default: those of docs/speed.md"
    )
    parser.add_argument("--repeats", type=int, choices=range(1, 100), metavar="N", default=3, help="default: 3")
    parser.add_argument("--raw", action="store_true", help="print each row's seconds as JSON, measured in this process")
    options = parser.parse_args()
    if options.raw:
        for row in options.rows:
            print(json.dumps(time_work(ROWS[row], options.repeats)))
    else:
        print_table(options.rows, options.repeats)


def print_table(rows: Sequence[str], repeats: int) -> None:
    print_heading("Work", "Engine", "Engine, s", "Plain C, s", "Times as fast")
    for row in rows:
        work = ROWS[row]
        if work.against_egttools and not importlib.util.find_spec("egttools"):
            print(f"Row {row} is left out, since EGTtools is not installed.", file=sys.stderr)
            continue
        if work.avx2_alone and not hardware.cpu_has("avx512bw"):
            print(f"Row {row} is left out, since this CPU has no AVX-512 to turn off.", file=sys.stderr)
            continue
        print_times(work, time_in_new_process(row, repeats))
    print(f"\n{hardware.description()}; {baseline.description()}.")


def time_in_new_process(row: str, repeats: int) -> list[CpuSeconds]:
    """Each row needs a process of its own, since numba picks its CPU once."""
    command = [sys.executable, __file__, "--raw", "--rows", row, "--repeats", str(repeats)]
    environment = dict(os.environ)
    if ROWS[row].avx2_alone:
        environment |= AVX2_ALONE
    printed = subprocess.check_output(command, env=environment)
    return [CpuSeconds(*seconds) for seconds in json.loads(printed)]


def print_times(work: Work, repeats: Sequence[CpuSeconds]) -> None:
    """Print the medians, and the range of the ratio."""
    engine = np.array([seconds.engine for seconds in repeats])
    plain_c = np.array([seconds.plain_c for seconds in repeats])
    time_in_c = three_digits(np.median(plain_c))
    if work.share < 1:
        time_in_c += f" (from {work.share:.0%})"
    print_row(
        work.title, f"`{work.engine}`", three_digits(np.median(engine)), time_in_c, median_and_range(plain_c / engine)
    )


def median_and_range(values: np.ndarray) -> str:
    median, low, high = np.percentile(values, [50, 0, 100])
    return f"{three_digits(median)} ({three_digits(low)} to {three_digits(high)})"


def three_digits(value: float) -> str:
    rounded = float(f"{value:.3g}")
    return f"{rounded:g}"  # 1230, where the line above has 1.23e+03


if __name__ == "__main__":
    main()
