"""Search for the chosen lines at the default sizes, and say how far each lies from its place on a large lattice.

    ./run python benchmarks/line_errors.py [--seed 1] [--lines 0 3]

The true places come from true_lines.csv, which true_lines.py makes by plain runs. They have an error too, so a distance
is counted in both errors, in quadrature. The runs go to the run store, and a second call finds them there.
"""

import math
import tempfile
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from chosen_lines import LINES, ChosenLine, Column
from reporting import new_parser, print_heading, print_row
from true_lines import RUNS_FILE, bracket

from spatialpgg.analysis.phases import strategies
from spatialpgg.lines.jobs import ColumnJob
from spatialpgg.lines.placed import PlacedLine, placed_lines
from spatialpgg.runs.cpu_backend import CpuBackend
from spatialpgg.runs.resuming import Schedule
from spatialpgg.runs.search import run_searches
from spatialpgg.store.run_store import RunStore
from spatialpgg.study.plan import Plan
from spatialpgg.study.reading import study_of
from spatialpgg.workflow.jobs.verdicts import collect_verdicts


class Place(NamedTuple):
    position: float
    error: float

    def __str__(self) -> str:
        return f"{self.position:.3f} ± {self.error:.3f}"


def main() -> None:
    parser = new_parser(__doc__)
    parser.add_argument("--seed", type=int, default=1, help="of the study")
    parser.add_argument("--lines", nargs="+", type=int, default=range(len(LINES)), help="by number; default: all")
    options = parser.parse_args()

    print_heading("Line", "Order", "At L = 400", "The search", "Its L", "Its error, of the range", "Errors away")
    distances = []
    for number in options.lines:
        chosen = LINES[number]
        name = f"{chosen.name} (kept aside)" if chosen.kept_aside else chosen.name
        truth = true_place(chosen)
        placed = line_of_search(number, options.seed)
        if placed is None:
            print_row(name, chosen.order, str(truth), "not found", "", "", "")
            distances.append(math.inf)
            continue
        found = Place(placed.line.position, placed.line.error)
        distance = (found.position - truth.position) / np.hypot(found.error, truth.error)
        distances.append(distance)
        share = found.error / np.ptp(chosen.column.range)
        print_row(name, chosen.order, str(truth), str(found), str(placed.size), f"{share:.1%}", f"{distance:+.1f}")
    covered = sum(abs(distance) <= 2 for distance in distances)
    print(f"\n{covered} of {len(distances)} lie within two errors.")


def true_place(chosen: ChosenLine) -> Place:
    """Return the middle of the bracket from the longest plain runs. The line may be anywhere in that."""
    runs = pd.read_csv(RUNS_FILE)
    of_line = runs[runs["line"] == chosen.name]
    longest = of_line[of_line["rounds"] == of_line["rounds"].max()]
    low, high = bracket(chosen, longest)
    return Place((low + high) / 2, (high - low) / math.sqrt(12))


def line_of_search(number: int, seed: int) -> PlacedLine | None:
    """Return the line at which the chosen strategy comes or goes. Of several, it is the nearest to the window."""
    chosen = LINES[number]
    first_of_column = [line.column for line in LINES].index(chosen.column)
    alike = [placed for placed in lines_in_column_of(first_of_column, seed) if is_alike(placed, chosen)]
    return min(alike, key=lambda placed: abs(placed.line.position - np.mean(chosen.window)), default=None)


def is_alike(placed: PlacedLine, chosen: ChosenLine) -> bool:
    lives_below = chosen.strategy in strategies(placed.line.below)
    lives_above = chosen.strategy in strategies(placed.line.above)
    return lives_below != lives_above and lives_above == (chosen.lives == "above")


@cache
def lines_in_column_of(number: int, seed: int) -> list[PlacedLine]:
    """Search the column of a chosen line just as the workflow does."""
    job = job_for(LINES[number].column, seed)
    with tempfile.TemporaryDirectory() as folder:
        store = RunStore(copies=Path(folder))
        backend = CpuBackend(store, Schedule(math.inf, math.inf))
        (found,) = run_searches([job.search(Path(folder))], backend)
        outcomes = collect_verdicts(job, found, store).table
    return placed_lines(job.game, outcomes, job.scan.axis)


def job_for(column: Column, seed: int) -> ColumnJob:
    """Plan a phase diagram with this one column, and with no key that would change its effort."""
    stepped = list(column.fixed)[-1]
    diagram = {
        "name": "map",
        "kind": "phase_diagram",
        "scan": {"axis": column.axis, "range": list(column.range)},
        "stepped": stepped,
        "panels": column.fixed | {stepped: [column.fixed[stepped]]},
        **column.choices,
    }
    plan = Plan(study_of({"name": "lines", "seed": seed, "products": [diagram]}))
    (job,) = plan.simulations["map"].values()
    assert isinstance(job, ColumnJob)
    return job


if __name__ == "__main__":
    main()
