"""What the jobs of a study will take, from their lattice sizes and rounds alone.

A scan refines itself and a run stops once it is absorbed, so these are typical values. The constants were measured on
one core of the machine that docs/cluster.md names.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

from spatialpgg.errors import Refusal
from spatialpgg.runs.batch_shape import BatchShape
from spatialpgg.runs.jobs import SimulationJob
from spatialpgg.runs.memory import bytes_needed, free_bytes
from spatialpgg.study.plan import Plan, Planned

PRICED_LANES = 32  # in the batch for which an engine names its price
UNCACHED_FROM, UNCACHED = 2**25, 2.5  # bytes of lattice from which an attempt is slower, and by what factor
START_SECONDS = 1.3  # of any job
FIGURE_SECONDS = 4.0
SECONDS_PER_RUN = 0.002  # to write, read and judge its series
SECONDS_PER_SITE = 2e-8  # the same for each site of a stored lattice
SECONDS_PER_PIXEL = 2.5e-7  # to draw a site
SECONDS_PER_FRAME = 0.15  # of a film
SECONDS_PER_COLUMN = 0.3  # to read the runs around a column's lines, and draw their diagnostics

JOB_BYTES = 130e6  # Python and the libraries
BYTES_PER_PIXEL = 10.0  # in the run, in the picture and as CSV
STORED_FILE, STORED_SAMPLE, STORED_SITE = 6e4, 10.0, 0.14  # bytes, after compression
STORED_FIGURE, STORED_PIXEL = 5e5, 2.2  # the second is a site as CSV
BYTES_PER_SITE, BYTES_PER_DRAWN_SITE = 3.5, 30.0  # in a run that was read; in the frame that is being drawn
BYTES_PER_FRAME, STORED_FRAME = 2e6, 1.3e5
BYTES_PER_COLUMN, STORED_COLUMN = 3e6, 1e5  # of diagnostics


class Cost(NamedTuple):
    seconds: float
    memory: float  # bytes, at the peak
    disk: float  # bytes


def total(costs: list[Cost]) -> Cost:
    """Of jobs that run one after another."""
    seconds, memory, disk = zip(*costs, strict=True)
    return Cost(sum(seconds), max(memory), sum(disk))


def of_job(plan: Plan, job: Planned, at_worst: bool = False) -> Cost:
    """At worst, the last stage of a scan doubles its rounds up to their limit, and no lattice is quiet."""
    if job.stage == "simulate":
        return simulation(plan.simulations[job.product][job.part], at_worst)
    costs = [Cost(START_SECONDS + FIGURE_SECONDS, JOB_BYTES, STORED_FIGURE)]
    for name, files in job.sources:
        parts = plan.simulations[name].values()
        if files == "manifests":
            costs += [reading(part)._replace(disk=0) for part in parts]
        elif files == "verdicts" and "frames" in job.settings:
            costs += map(_filming, parts)
        elif files == "verdicts":
            costs += [_summarising(list(parts), draws_each=name != job.product)]
    return reading(plan.simulations[job.product][job.part]) if job.stage == "stationarity" else total(costs)


def simulation(job: SimulationJob, at_worst: bool = False, lanes: float = math.inf) -> Cost:
    """Return the cost with at most so many lattices in play at once."""
    shapes = job.workloads(at_worst)
    playing = sum(count * _playing(shape, start, at_worst) for shape, count, start in shapes)
    memory = max(bytes_needed(shape, int(min(lanes, shape.engine.widths[-1]))) for shape, _, _ in shapes)
    disk = sum(count * _stored(shape) for shape, count, _ in shapes)
    return Cost(playing + job.game.compile_seconds + reading(job).seconds, JOB_BYTES + memory, disk)


def check_memory(plan: Plan, jobs: Iterable[Planned]) -> None:
    """A simulation narrows its batches to what there is, so it needs no more than one lattice in play."""
    free = free_bytes()
    for job in jobs:
        cost = (
            simulation(plan.simulations[job.product][job.part], lanes=1)
            if job.stage == "simulate"
            else of_job(plan, job)
        )
        if (needed := cost.memory) > free and job.product:
            raise Refusal(
                f"products[{list(plan.products).index(job.product)}] ({job.product}): size: a job needs "
                f"{needed / 1e9:.1f} GB of memory, and {free / 1e9:.1f} GB are free. "
                "Ask for a smaller lattice or fewer snapshots, or use a cluster."
            )


def reading(job: SimulationJob) -> Cost:
    """Of a job that goes through the finished runs of a simulation job."""
    shapes = job.workloads()
    seconds = sum(
        count * (_runs(each) * SECONDS_PER_RUN + _sites(each) * SECONDS_PER_SITE) for each, count, _ in shapes
    )
    return Cost(START_SECONDS + seconds, JOB_BYTES + max(bytes_needed(shape, 0) for shape, _, _ in shapes), STORED_FILE)


def _summarising(jobs: list[SimulationJob], draws_each: bool) -> Cost:
    """Of taking in how all their runs ended, and drawing one run's snapshots, or else the runs of each column."""
    if draws_each:
        memory = max(reading(job).memory for job in jobs) + len(jobs) * BYTES_PER_COLUMN
        return Cost(len(jobs) * SECONDS_PER_COLUMN, memory, len(jobs) * STORED_COLUMN)
    pixels = sum(shape.sites * shape.snapshots for job in jobs for shape, _, _ in job.workloads())
    runs = sum(count * _runs(shape) for job in jobs for shape, count, _ in job.workloads())
    seconds = pixels * SECONDS_PER_PIXEL + runs * SECONDS_PER_RUN / 10
    return Cost(seconds, JOB_BYTES + pixels * BYTES_PER_PIXEL + runs * 1e3, pixels * STORED_PIXEL)


def _filming(job: SimulationJob) -> Cost:
    """A film holds its run and its small frames, but only one lattice as a picture."""
    ((shape, _, _),) = job.workloads()
    frames, sites = shape.snapshots, shape.sites
    memory = JOB_BYTES + frames * (sites * BYTES_PER_SITE + BYTES_PER_FRAME) + sites * BYTES_PER_DRAWN_SITE
    return Cost(frames * (SECONDS_PER_FRAME + sites * SECONDS_PER_PIXEL / 2), memory, frames * STORED_FRAME)


def _playing(shape: BatchShape, start: str, at_worst: bool) -> float:
    engine = shape.engine
    if engine.quiet_cost and not at_worst:
        quiet = engine.quiet_cost.site if start == "random" else engine.quiet_cost.front_site / shape.size
        return _runs(shape) * shape.rounds * shape.sites * min(quiet, engine.attempt_nanoseconds) / 1e9
    if engine.batch_nanoseconds and shape.points > 1:
        nanoseconds = engine.batch_nanoseconds * math.ceil(shape.points / PRICED_LANES)
        lanes = min(shape.points, PRICED_LANES)
    else:
        nanoseconds = engine.attempt_nanoseconds * shape.points
        lanes = 1
    slowing = UNCACHED if 2 * lanes * shape.sites > UNCACHED_FROM else 1
    return shape.seeds * shape.rounds * shape.sites * nanoseconds * slowing / 1e9


def _runs(shape: BatchShape) -> int:
    return shape.points * shape.seeds


def _sites(shape: BatchShape) -> int:
    return _runs(shape) * shape.sites * (1 + 2 * shape.snapshots)


def _stored(shape: BatchShape) -> float:
    samples = min(shape.rounds + 1, 384 + 256 * math.log(max(shape.rounds / 384, 1), 3))  # as in `sample_times`
    return STORED_FILE + _runs(shape) * samples * STORED_SAMPLE + _sites(shape) * STORED_SITE
