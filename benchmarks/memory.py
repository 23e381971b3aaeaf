"""Wall time, peak memory and file size of whole runs, each in a process of its own, as a Markdown table.

    ./run python benchmarks/memory.py [--cases large-lanes cold warm]

The time includes starting Python and writing the file. Only the cases `cold` and `cold-game` include compiling.
"""

import argparse
import contextlib
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

LARGE = {"r": 1.7, "alpha": 0.5, "delta": 5, "size": 7000, "rounds": 3, "punishment": "steady"}
SWEEP = {"r": [3.8 + 0.6 * n / 31 for n in range(32)], "alpha": 0.5, "delta": 0.3, "start": "slab"}
MIXED = {"r": 4.3, "alpha": 0.5, "delta": 0, "size": 16}  # the middle of the mixed phase, where so few players last
REWARD = {"game": "reward", "r": 3.6, "rounds": 20}
SMALL = ["--size", "50", "--rounds", "100"]

CALLS: dict[str, tuple[str, dict[str, Any]]] = {
    "large-lanes": ("L = 7000, steady, random start, 3 rounds, lanes", LARGE),
    "large-events": ("The same with events", LARGE | {"engine": "events"}),
    "sweep": ("Sweep of 32 values of r, L = 200, 1500 rounds", SWEEP | {"size": 200, "rounds": 1500}),
    "sweep-wide": ("The sweep at L = 640", SWEEP | {"size": 640, "rounds": 1500}),
    "sweep-long": ("The sweep for 15,000 rounds", SWEEP | {"size": 200, "rounds": 15_000}),
    "short": ("L = 16, r = 4.3, Δ = 0, 10^4 rounds", MIXED | {"rounds": 10**4}),
    "long": ("The same for 10^7 rounds", MIXED | {"rounds": 10**7}),
    "game": ("The game `reward`, 10^6 sites of the square lattice, 20 rounds", REWARD | {"size": 1000}),
    "graph": ("The same on an edge list of 2 × 10^6 edges", REWARD | {"lattice": "edges.txt"}),
    "small-graph": ("The same with a quarter of the sites and edges", REWARD | {"lattice": "edges.txt"}),
}
COMMANDS = {
    "cold": "`spatialpgg simulate`, L = 50, 100 rounds, the first time",
    "warm": "The same with compiled code cached",
    "cold-game": "The same for the game `reward`, the first time",
}
GRAPH_SITES = {"graph": 10**6, "small-graph": 250_000}

SIMULATE = "import sys, spatialpgg; spatialpgg.save(spatialpgg.simulate(**{}), sys.argv[1])"
# Lanes that freeze are dropped, so a sweep may come to need the code for any smaller number of them.
COMPILE = """
import numpy, spatialpgg
given = {} | dict(rounds=2)
given |= dict(size=min(given["size"], 200)) if "size" in given else {{}}
for count in {{min(count, numpy.size(given["r"])) for count in (1, 4, 8, 16, 32)}}:
    spatialpgg.simulate(**given | dict(r=numpy.linspace(4, 5, count)))
"""
# Each site is linked to the next, and to one at random.
WRITE_GRAPH = """
import numpy
sites = numpy.arange({0})
others = (sites + numpy.random.default_rng(1).integers(2, {0} - 1, {0})) % {0}
numpy.savetxt("edges.txt", numpy.c_[numpy.r_[sites, sites], numpy.r_[numpy.roll(sites, 1), others]], "%d")
"""
FINAL_DENSITY = """
import sys, xarray
last = xarray.open_dataset(sys.argv[1]).isel(time=-1)
print(float(last.rho_c.mean() if "rho_c" in last else 1 - last.density.sel(species="D")))
"""


def python(*arguments: str | Path, **settings: str) -> tuple[float, int]:
    """Run Python, and return its wall time in seconds and its peak resident memory in bytes."""
    began = time.monotonic()
    process = subprocess.Popen([sys.executable, *arguments], env=os.environ | settings, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, process.args)
    return time.monotonic() - began, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def measure(case: str, out: Path) -> tuple[float, int]:
    if case in GRAPH_SITES:
        python("-c", WRITE_GRAPH.format(GRAPH_SITES[case]))
    if case in CALLS:
        python("-c", COMPILE.format(CALLS[case][1]))
        return python("-c", SIMULATE.format(CALLS[case][1]), out)
    game = ["--game", "reward"] if case == "cold-game" else ["--r", "3.8", "--alpha", "0.5", "--delta", "0.3"]
    command = ["-m", "spatialpgg", "simulate", *game, *SMALL, "--out"]
    if case != "warm":
        return python(*command, out, SPATIALPGG_CACHE=str(out.with_name("cache")))
    python(*command, out.with_name("first.nc"))
    return python(*command, out)


def table_row(case: str) -> str:
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        out = Path(folder, "run.nc")
        seconds, peak = measure(case, out)
        density = float(subprocess.check_output([sys.executable, "-c", FINAL_DENSITY, out]))
        title = CALLS[case][0] if case in CALLS else COMMANDS[case]
        return f"| {title} | {seconds:.1f} | {peak / 1e6:.0f} | {out.stat().st_size / 1e6:.2f} | {density:.3f} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    cases = [*CALLS, *COMMANDS]
    parser.add_argument("--cases", nargs="+", choices=cases, default=cases, help="default: all")
    chosen = parser.parse_args().cases
    print("| Run | Wall time, s | Peak memory, MB | File, MB | Mean final ρ_C |\n" + "|---" * 5 + "|")
    for case in chosen:
        print(table_row(case), flush=True)

    import hardware  # only now: a child's peak starts at the size of its parent, and this loads numba

    print(f"\n{hardware.description()}.")


if __name__ == "__main__":
    main()
