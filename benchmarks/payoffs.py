"""CPU time of a sweep that records its payoffs, over that of one which does not, as a Markdown table.

    ./run python benchmarks/payoffs.py [--size 100] [--rounds 3000]

The times leave out compiling.
"""

import time
from typing import Any

import hardware
import numpy as np
from reporting import new_parser, print_heading, print_row

from spatialpgg import simulate

POINTS = 32
SWEEPS: dict[str, dict[str, Any]] = {
    "The paper's game": {"r": np.linspace(3.6, 3.9, POINTS), "alpha": 0.5, "delta": 0.1},
    "`public_goods`": {"game": "public_goods", "r": np.linspace(4, 5, POINTS)},
    "The same, synchronous": {"game": "public_goods", "r": np.linspace(4, 5, POINTS), "update": "synchronous"},
}


def main() -> None:
    parser = new_parser(__doc__)
    parser.add_argument("--size", type=int, default=100, help="side of the lattice (100)")
    parser.add_argument("--rounds", type=int, default=3000, help="length of the runs (3000)")
    given = parser.parse_args()

    print_heading(f"{POINTS} values of r", "Without payoffs, s", "With them, s", "Ratio")
    for title, keywords in SWEEPS.items():
        cpu_seconds(**keywords, size=given.size, rounds=1, payoffs=True)  # compiles
        plain = cpu_seconds(**keywords, size=given.size, rounds=given.rounds)
        measured = cpu_seconds(**keywords, size=given.size, rounds=given.rounds, payoffs=True)
        print_row(title, f"{plain:.2f}", f"{measured:.2f}", f"{measured / plain:.1f}")
    print(f"\n{hardware.description()}.")


def cpu_seconds(**keywords: Any) -> float:
    """Play the runs as a study does."""
    began = time.process_time()
    simulate(**keywords, mean_of_all_rounds=True, progress=False)
    return time.process_time() - began


if __name__ == "__main__":
    main()
