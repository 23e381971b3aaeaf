"""What the jobs of a study will take, from their lattice sizes and rounds alone.

A scan refines itself and a run stops once it is absorbed, so these are typical values. The constants were measured on
one core of the machine that docs/cluster.md names.
"""

import math
from collections.abc import Iterator
from functools import cache, partial
from typing import NamedTuple

from spatialpgg import plan
from spatialpgg.memory import bytes_needed
from spatialpgg.model.parameters import EngineName, Run
from spatialpgg.plan import Job
from spatialpgg.products.diagnostics import Diagnostics
from spatialpgg.study import Study

# Nanoseconds per attempt. Lanes play a whole batch of a scan for this price, and the other engines one lattice.
ATTEMPT = {"lanes": 9.0, "events": 19.0, "reference": 300.0}
LANES_OF_A_SCAN = 30.0
UNCACHED_FROM, UNCACHED = 2**25, 2.5  # bytes of lattice from which an attempt is slower, and by what factor
WINDOW = 16  # values in a batch of a later stage
BATCHES = 1.5  # in a later stage
START_SECONDS = 1.3  # of any job
FIGURE_SECONDS = 4.0
SECONDS_PER_RUN = 0.002  # to write, read and judge its series
SECONDS_PER_SITE = 2e-8  # the same for each site of a stored lattice
SECONDS_PER_PIXEL = 2.5e-7  # to draw a site
SECONDS_PER_COLUMN = 0.3  # to read the runs around a column's lines, and draw their diagnostics

JOB_BYTES = 130e6  # Python and the libraries
BYTES_PER_PIXEL = 10.0  # in the run, in the picture and as CSV
STORED_FILE, STORED_SAMPLE, STORED_SITE = 6e4, 10.0, 0.14  # bytes, after compression
STORED_FIGURE, STORED_PIXEL = 5e5, 2.2  # the second is a site as CSV
BYTES_PER_COLUMN, STORED_COLUMN = 3e6, 1e5  # of diagnostics


class Cost(NamedTuple):
    seconds: float
    memory: float  # bytes, at the peak
    disk: float  # bytes


def total(costs: list[Cost]) -> Cost:
    """Of jobs that run one after another."""
    seconds, memory, disk = zip(*costs, strict=True)
    return Cost(sum(seconds), max(memory), sum(disk))


def simulation(job: Job, at_worst: bool = False) -> Cost:
    """At worst, the last stage of a scan doubles its rounds up to their limit."""
    batches = list(_batches(job, at_worst))
    playing = sum(count * _playing(run) for run, count in batches)
    memory = max(_memory(run, playing=True) for run, _ in batches)
    disk = sum(count * _stored(run) for run, count in batches)
    return Cost(playing + reading(job).seconds, memory, disk)


def least_memory(job: Job) -> float:
    return max(JOB_BYTES + bytes_needed(run, 1) for run, _ in _batches(job, at_worst=False))


def reading(job: Job) -> Cost:
    """Of a job that goes through the finished runs of a simulation job."""
    batches = list(_batches(job, at_worst=False))
    seconds = sum(count * (_runs(run) * SECONDS_PER_RUN + _sites(run) * SECONDS_PER_SITE) for run, count in batches)
    return Cost(START_SECONDS + seconds, max(_memory(run, playing=False) for run, _ in batches), STORED_FILE)


def analysis(jobs: list[Job]) -> Cost:
    """Of a job that takes in a whole product, such as its figure."""
    rows = [job for job in jobs if "scan" not in job and "swept" not in job]  # of snapshots, or of an animation
    pixels = sum(job["size"] ** 2 * len(job["snapshots"]) for job in rows)
    runs = sum(count * _runs(run) for job in jobs for run, count in _batches(job, at_worst=False))
    seconds = START_SECONDS + FIGURE_SECONDS + pixels * SECONDS_PER_PIXEL + runs * SECONDS_PER_RUN / 10
    return Cost(seconds, JOB_BYTES + pixels * BYTES_PER_PIXEL + runs * 1e3, STORED_FIGURE + pixels * STORED_PIXEL)


def diagnostics(columns: list[Job]) -> Cost:
    count = len(columns)
    memory = max(reading(job).memory for job in columns) + count * BYTES_PER_COLUMN
    return Cost(START_SECONDS + FIGURE_SECONDS + count * SECONDS_PER_COLUMN, memory, count * STORED_COLUMN)


def by_product(study: Study, at_worst: bool = False) -> dict[str, Cost]:
    costs = {}
    for product in study.products:
        if isinstance(product, Diagnostics):
            costs[product.name] = diagnostics(list(plan.simulations(study, study.diagram_of(product)).values()))
            continue
        jobs = list(plan.simulations(study, product).values())
        parts = [cost for job in jobs for cost in (simulation(job, at_worst), reading(job))]
        costs[product.name] = total([*parts, analysis(jobs)])
    return costs


def _batches(job: Job, at_worst: bool) -> Iterator[tuple[Run, float]]:
    """Runs of the shapes that the job will ask for, and how many of each. The values in them mean nothing."""
    shaped = partial(_shaped, job["engine"], job["reading"])
    if "scan" not in job:
        values = math.prod(map(len, job.get("swept", {}).values()))
        yield shaped(values, 1, job["size"], job["rounds"], tuple(job["snapshots"])), job["seeds"]
        return
    if "method" in job:
        if job["method"] != "scan":
            yield shaped(job["points"], 1, job["size"], job["rounds"]), job["seeds"]
        shaped = partial(_shaped, "lanes", job["reading"])
    scan = job["scan"]
    for number, stage in enumerate(scan["stages"], start=1):
        rounds = stage["rounds"]
        if number == len(scan["stages"]) and scan["most_rounds"]:
            rounds = scan["most_rounds"] if at_worst else round(rounds ** (3 / 4) * scan["most_rounds"] ** (1 / 4))
        whole_range = math.ceil((scan["range"][1] - scan["range"][0]) / stage["step"]) + 2
        values, count = (whole_range, 1.0) if number == 1 else (WINDOW, BATCHES)
        yield shaped(values, stage["seeds"], stage["size"], rounds), count


@cache  # the columns of a diagram all have the same shapes
def _shaped(
    engine: EngineName, reading: str, values: int, seeds: int, size: int, rounds: int, snapshots: tuple[int, ...] = ()
) -> Run:
    return Run(
        (0.0,) * values, 0.0, 0.0, size, rounds, (0,) * seeds, snapshots=snapshots, engine=engine, reading=reading
    )


@cache
def _memory(run: Run, playing: bool) -> float:
    return JOB_BYTES + bytes_needed(run, (32 if run.engine == "lanes" else 1) if playing else 0)


def _playing(run: Run) -> float:
    values = len(run.r) if isinstance(run.r, tuple) else 1
    if run.engine == "lanes" and values > 1:
        nanoseconds, lanes = LANES_OF_A_SCAN * math.ceil(values / 32), min(values, 32)
    else:
        nanoseconds, lanes = ATTEMPT[run.engine] * values, 1
    slowing = UNCACHED if 2 * lanes * run.size**2 > UNCACHED_FROM else 1
    return len(run.seeds) * run.rounds * run.size**2 * nanoseconds * slowing / 1e9


def _runs(run: Run) -> int:
    return (len(run.r) if isinstance(run.r, tuple) else 1) * len(run.seeds)


def _sites(run: Run) -> int:
    return _runs(run) * run.size**2 * (1 + 2 * len(run.snapshots))


def _stored(run: Run) -> float:
    samples = min(run.rounds + 1, 384 + 256 * math.log(max(run.rounds / 384, 1), 3))  # as in `sample_times`
    return STORED_FILE + _runs(run) * samples * STORED_SAMPLE + _sites(run) * STORED_SITE
