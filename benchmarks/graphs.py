"""CPU time and peak memory of reading an edge list, each in a process of its own, as a Markdown table.

    ./run python benchmarks/graphs.py [--edges 2000000]

The time leaves out starting Python. The memory includes it.
"""

import multiprocessing
import resource
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

import numpy as np
from reporting import new_parser, peak_bytes, print_heading, print_row

LINE_FORMATS = {
    "Numbers": "{} {}\n",
    "Names": "user{},user{}\n",
    "Names in quotes, with weights": '"user {}","user {}",0.5\n',
    "As `networkx.write_edgelist` writes it": "{} {} {{}}\n",
    "As `numpy.savetxt` writes it": "{:.18e} {:.18e}\n",
}


class ReadingCost(NamedTuple):
    graph: str  # its name
    seconds: float  # of CPU time
    peak_bytes: int


def main() -> None:
    parser = new_parser(__doc__)
    parser.add_argument("--edges", type=int, default=2_000_000, help="between half as many sites (2000000)")
    edges = parser.parse_args().edges

    print_heading("Edge list", "File, MB", "CPU time, s", "Peak memory, MB", "Graph")
    for title, line_format in LINE_FORMATS.items():
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "edges.txt")
            write_edges(path, line_format, edges)
            cost = read_in_new_process(path)
            file_bytes = path.stat().st_size
        print_row(title, f"{file_bytes / 1e6:.0f}", f"{cost.seconds:.1f}", f"{cost.peak_bytes / 1e6:.0f}", cost.graph)

    import hardware  # only now: a child's peak starts at the size of its parent, and this loads numba

    print(f"\n{hardware.description()}.")


def write_edges(path: Path, line_format: str, edges: int) -> None:
    """Link each site to the next, and to one at random."""
    sites = edges // 2
    steps = np.random.default_rng(1).integers(2, sites - 1, sites)
    with path.open("w") as file:
        for site in range(sites):
            file.write(line_format.format(site, (site + 1) % sites))
        for site, step in enumerate(steps):
            file.write(line_format.format(site, (site + step) % sites))


def read_in_new_process(path: Path) -> ReadingCost:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(read, path).result()


def read(path: Path) -> ReadingCost:
    from spatialpgg.games.graphs import graph_of_file  # only in the child, so that the parent stays small

    began = time.process_time()
    name = graph_of_file(path).name
    seconds = time.process_time() - began
    usage = resource.getrusage(resource.RUSAGE_SELF)
    return ReadingCost(name, seconds, peak_bytes(usage))


if __name__ == "__main__":
    main()
