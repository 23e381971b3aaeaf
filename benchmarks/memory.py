"""Wall time, peak memory and file size of whole runs, each in a process of its own, as a Markdown table.

    ./run python benchmarks/memory.py [--cases large-lanes cold warm]

The time includes starting Python and writing the file. Only the cases `cold` and `cold-game` include compiling.
"""

import contextlib
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from reporting import new_parser, peak_bytes, print_heading, print_row

EDGE_LIST = "edges.txt"

# A child's peak starts at the size of its parent. So whatever needs NumPy or the package is a program for a child.
SIMULATE = "import sys, spatialpgg; spatialpgg.save(spatialpgg.simulate(**{keywords}), sys.argv[1])"
COMPILE = """
import numpy, spatialpgg

keywords = {keywords}
keywords["rounds"] = 2
if "size" in keywords:
    keywords["size"] = min(keywords["size"], 200)

# Lanes that freeze are dropped, so a sweep may come to need the code for any smaller number of them.
most_lanes = numpy.size(keywords["r"])
for lanes in set(min(width, most_lanes) for width in (1, 4, 8, 16, 32)):
    keywords["r"] = numpy.linspace(4, 5, lanes)
    spatialpgg.simulate(**keywords)
"""
WRITE_GRAPH = """
import numpy

# Each site is linked to the next, and to one at random.
count = {sites}
sites = numpy.arange(count)
steps = numpy.random.default_rng(1).integers(2, count - 1, count)
ring = numpy.column_stack([sites, numpy.roll(sites, 1)])
shortcuts = numpy.column_stack([sites, (sites + steps) % count])
numpy.savetxt({path!r}, numpy.concatenate([ring, shortcuts]), "%d")
"""
PRINT_FINAL_DENSITY = """
import sys, xarray

last = xarray.open_dataset(sys.argv[1]).isel(time=-1)
if "rho_c" in last:
    print(float(last.rho_c.mean()))
else:
    print(float(1 - last.density.sel(species="D")))
"""


class ProcessCost(NamedTuple):
    seconds: float  # of wall time
    peak_bytes: int


@dataclass(frozen=True)
class CallCase:
    """A call of `spatialpgg.simulate`, with its code already compiled."""

    title: str
    keywords: Mapping[str, object]
    graph_sites: int = 0  # of the edge list that it reads, if any

    def measure(self, out: Path) -> ProcessCost:
        if self.graph_sites:
            run_python("-c", WRITE_GRAPH.format(sites=self.graph_sites, path=EDGE_LIST))
        run_python("-c", COMPILE.format(keywords=self.keywords))
        return run_python("-c", SIMULATE.format(keywords=self.keywords), out)


@dataclass(frozen=True)
class CommandCase:
    """A small run of `spatialpgg simulate`."""

    title: str
    game_flags: Sequence[str]
    is_cold: bool  # it finds no compiled code

    def measure(self, out: Path) -> ProcessCost:
        command = ["-m", "spatialpgg", "simulate", *self.game_flags, "--size", "50", "--rounds", "100", "--out"]
        if self.is_cold:
            empty_cache = out.with_name("cache")
            return run_python(*command, out, SPATIALPGG_CACHE=str(empty_cache))
        run_python(*command, out.with_name("first.nc"))
        return run_python(*command, out)


LARGE = {"r": 1.7, "alpha": 0.5, "delta": 5, "size": 7000, "rounds": 3, "punishment": "steady"}
SWEEP = {"r": [3.8 + 0.6 * n / 31 for n in range(32)], "alpha": 0.5, "delta": 0.3, "start": "slab"}
MIXED = {"r": 4.3, "alpha": 0.5, "delta": 0, "size": 16}  # the middle of the mixed phase, where so few players last
REWARD = {"game": "reward", "r": 3.6, "rounds": 20}
REWARD_ON_GRAPH = REWARD | {"lattice": EDGE_LIST}
PAPER_FLAGS = ("--r", "3.8", "--alpha", "0.5", "--delta", "0.3")

CASES: dict[str, CallCase | CommandCase] = {
    "large-lanes": CallCase("L = 7000, steady, random start, 3 rounds, lanes", LARGE),
    "large-events": CallCase("The same with events", LARGE | {"engine": "events"}),
    "sweep": CallCase("Sweep of 32 values of r, L = 200, 1500 rounds", SWEEP | {"size": 200, "rounds": 1500}),
    "sweep-wide": CallCase("The sweep at L = 640", SWEEP | {"size": 640, "rounds": 1500}),
    "sweep-long": CallCase("The sweep for 15,000 rounds", SWEEP | {"size": 200, "rounds": 15_000}),
    "short": CallCase("L = 16, r = 4.3, Δ = 0, 10^4 rounds", MIXED | {"rounds": 10**4}),
    "long": CallCase("The same for 10^7 rounds", MIXED | {"rounds": 10**7}),
    "game": CallCase("The game `reward`, 10^6 sites of the square lattice, 20 rounds", REWARD | {"size": 1000}),
    "graph": CallCase("The same on an edge list of 2 × 10^6 edges", REWARD_ON_GRAPH, graph_sites=10**6),
    "small-graph": CallCase("The same with a quarter of the sites and edges", REWARD_ON_GRAPH, graph_sites=250_000),
    "cold": CommandCase("`spatialpgg simulate`, L = 50, 100 rounds, the first time", PAPER_FLAGS, is_cold=True),
    "warm": CommandCase("The same with compiled code cached", PAPER_FLAGS, is_cold=False),
    "cold-game": CommandCase("The same for the game `reward`, the first time", ("--game", "reward"), is_cold=True),
}


def main() -> None:
    parser = new_parser(__doc__)
    parser.add_argument("--cases", nargs="+", choices=list(CASES), default=list(CASES), help="default: all")
    chosen = parser.parse_args().cases

    print_heading("Run", "Wall time, s", "Peak memory, MB", "File, MB", "Mean final ρ_C")
    for name in chosen:
        measure_and_print(CASES[name])

    import hardware  # only now, since it loads numba

    print(f"\n{hardware.description()}.")


def measure_and_print(case: CallCase | CommandCase) -> None:
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        out = Path(folder, "run.nc")
        cost = case.measure(out)
        density = float(subprocess.check_output([sys.executable, "-c", PRINT_FINAL_DENSITY, out]))
        file_bytes = out.stat().st_size
    print_row(
        case.title, f"{cost.seconds:.1f}", f"{cost.peak_bytes / 1e6:.0f}", f"{file_bytes / 1e6:.2f}", f"{density:.3f}"
    )


def run_python(*arguments: str | Path, **environment: str) -> ProcessCost:
    """Run Python with some more environment variables, and return what that one process took."""
    began = time.monotonic()
    process = subprocess.Popen([sys.executable, *arguments], env=os.environ | environment, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)  # unlike Popen.wait, this gives the child's use of memory
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, process.args)
    return ProcessCost(time.monotonic() - began, peak_bytes(usage))


if __name__ == "__main__":
    main()
