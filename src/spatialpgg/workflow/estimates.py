"""What the jobs of a study will take, from their lattice sizes and rounds alone.

A scan refines itself and a run stops once it is absorbed, so these are typical values. The constants were measured on
one core of the machine that docs/cluster.md names.
"""

import math
from collections.abc import Collection, Iterable
from typing import NamedTuple

from spatialpgg.errors import Refusal
from spatialpgg.products.base import Source
from spatialpgg.runs.batch_shape import BatchShape
from spatialpgg.runs.jobs import SimulationJob, Workload
from spatialpgg.runs.memory import bytes_needed, free_bytes
from spatialpgg.study.plan import Plan, PlannedJob

# Time
PRICED_LANES = 32  # in the batch for which an engine names its price
CACHED_BYTES = 2**25  # of the lattices in play, beyond which an attempt is slower
UNCACHED_SLOWING = 2.5
START_SECONDS = 1.3  # of any job
FIGURE_SECONDS = 4.0
SECONDS_PER_RUN = 0.002  # to write, read and judge its series
SECONDS_PER_VERDICT = SECONDS_PER_RUN / 10  # to read how a run ended
SECONDS_PER_ENDING = 3e-7  # to write, read and count how a run of a block ended
SECONDS_PER_ENGINE = 5e-4  # to build one for a single seed of a block
SECONDS_PER_SITE = 2e-8  # to write and read a site of a stored lattice
SECONDS_PER_PAYOFF = 7e-9  # to add up that of one site; benchmarks/payoffs.py times it
SECONDS_PER_EDGE = 5e-6  # to draw it, in a graph of an ensemble
SECONDS_PER_PIXEL = 2.5e-7  # to draw a site
SECONDS_PER_FRAME = 0.15  # of a film
SECONDS_PER_COLUMN = 0.3  # to read the runs around a column's lines, and draw their diagnostics

# Memory
JOB_BYTES = 130e6  # Python and the libraries
BYTES_PER_VERDICT = 1e3
BYTES_PER_PIXEL = 10.0  # in the run, in the picture and as CSV
BYTES_PER_SITE = 3.5  # in a run that was read
BYTES_PER_DRAWN_SITE = 30.0  # in the frame that is being drawn
BYTES_PER_FRAME = 2e6
BYTES_PER_COLUMN = 3e6  # of diagnostics

# Disk, in bytes after compression
STORED_FILE = 6e4
STORED_SAMPLE = 10.0
STORED_ENDING = 3.0
STORED_SITE = 0.14
STORED_EDGE = 3.0
STORED_FIGURE = 5e5
STORED_PIXEL = 2.2  # a site as CSV
STORED_FRAME = 1.3e5
STORED_COLUMN = 1e5  # of diagnostics


class Cost(NamedTuple):
    seconds: float
    memory: float  # bytes, at the peak
    disk: float  # bytes


def total(costs: Collection[Cost]) -> Cost:
    """Return the cost of jobs that run one after another."""
    return Cost(
        seconds=sum(cost.seconds for cost in costs),
        memory=max(cost.memory for cost in costs),
        disk=sum(cost.disk for cost in costs),
    )


def of_job(plan: Plan, job: PlannedJob, at_worst: bool = False) -> Cost:
    """Return a job's cost. At worst, the last stage of a scan goes on to its most rounds, and no lattice is quiet."""
    if job.stage == "simulate":
        return simulation(plan.simulation_of(job), at_worst)
    costs = [Cost(START_SECONDS + FIGURE_SECONDS, JOB_BYTES, STORED_FIGURE)]
    for source in job.sources:
        costs += _taking_in(plan, job, source)
    return total(costs)


def simulation(job: SimulationJob, at_worst: bool = False, lanes: float = math.inf) -> Cost:
    """Return the cost of a simulation job, with at most so many lattices in play at once."""
    playing = 0.0
    memory = 0
    disk = 0.0
    for workload in job.workloads(at_worst):
        shape = workload.shape
        width = int(min(lanes, shape.engine.widths[-1]))
        playing += workload.batches * _seconds_to_play(workload, at_worst)
        playing += workload.batches * shape.drawn_edges * SECONDS_PER_EDGE
        playing += workload.runs * workload.rounds_with_payoffs * shape.sites * SECONDS_PER_PAYOFF
        if shape.is_block and not shape.has_seed_loop:
            playing += workload.batches * shape.seeds * SECONDS_PER_ENGINE
        memory = max(memory, bytes_needed(shape, width))
        disk += workload.batches * _stored_bytes(shape)
    seconds = playing + job.game.compile_seconds + reading(job).seconds
    return Cost(seconds, JOB_BYTES + memory, disk)


def reading(job: SimulationJob) -> Cost:
    """Return the cost of going through the finished runs of a simulation job."""
    seconds = 0.0
    memory = 0
    for workload in job.workloads():
        seconds += workload.batches * _seconds_to_read(workload.shape)
        memory = max(memory, bytes_needed(workload.shape, width=0))
    return Cost(START_SECONDS + seconds, JOB_BYTES + memory, disk=0)


def check_memory(plan: Plan, jobs: Iterable[PlannedJob]) -> None:
    """Refuse jobs of which one cannot run in the memory that is free."""
    free = free_bytes()
    for job in jobs:
        needed = _least_memory(plan, job)
        if job.product and needed > free:
            number = list(plan.products).index(job.product)
            raise Refusal(
                f"products[{number}] ({job.product}): size: a job needs "
                f"{needed / 1e9:.1f} GB of memory, and {free / 1e9:.1f} GB are free. "
                "Ask for a smaller lattice or fewer snapshots, or use a cluster."
            )


def _least_memory(plan: Plan, job: PlannedJob) -> float:
    """A simulation narrows its batches to what there is, so it needs no more than one lattice in play."""
    if job.stage == "simulate":
        return simulation(plan.simulation_of(job), lanes=1).memory
    return of_job(plan, job).memory


def _taking_in(plan: Plan, job: PlannedJob, source: Source) -> list[Cost]:
    """Return what one source costs a job that makes a table or a figure. Another table costs next to nothing."""
    simulations = plan.simulations[source.product].values()
    if source.files == "manifests":
        return [reading(each) for each in simulations]
    if source.files != "verdicts":
        return []
    if job.stage == "animation_figure":
        return [_filming(each) for each in simulations]
    if source.product != job.product:
        return [_drawing_columns(simulations)]
    return [_summarising(simulations)]


def _drawing_columns(jobs: Collection[SimulationJob]) -> Cost:
    """Return the cost of the diagnostics of these columns."""
    memory = max(reading(job).memory for job in jobs) + len(jobs) * BYTES_PER_COLUMN
    return Cost(len(jobs) * SECONDS_PER_COLUMN, memory, len(jobs) * STORED_COLUMN)


def _summarising(jobs: Iterable[SimulationJob]) -> Cost:
    """Return the cost of reading how all their runs ended, and of drawing the snapshots of one run of each."""
    workloads = [workload for job in jobs for workload in job.workloads()]
    pixels = sum(workload.shape.sites * workload.shape.snapshots for workload in workloads)
    runs = sum(workload.runs for workload in workloads)
    return Cost(
        seconds=pixels * SECONDS_PER_PIXEL + runs * SECONDS_PER_VERDICT,
        memory=JOB_BYTES + pixels * BYTES_PER_PIXEL + runs * BYTES_PER_VERDICT,
        disk=pixels * STORED_PIXEL,
    )


def _filming(job: SimulationJob) -> Cost:
    """Return the cost of a film, which holds its run and its small frames, but only one lattice as a picture."""
    (workload,) = job.workloads()
    frames = workload.shape.snapshots
    sites = workload.shape.sites
    return Cost(
        seconds=frames * (SECONDS_PER_FRAME + sites * SECONDS_PER_PIXEL / 2),
        memory=JOB_BYTES + frames * (sites * BYTES_PER_SITE + BYTES_PER_FRAME) + sites * BYTES_PER_DRAWN_SITE,
        disk=frames * STORED_FRAME,
    )


def _seconds_to_play(workload: Workload, at_worst: bool) -> float:
    """Return the time for one of its batches."""
    shape = workload.shape
    engine = shape.engine
    attempts = shape.seeds * shape.rounds * shape.sites  # at each point
    if engine.quiet_cost and not at_worst:
        # After any start but a random one, only the sites along the fronts are busy.
        is_random = workload.start == "random"
        quiet = engine.quiet_cost.site if is_random else engine.quiet_cost.front_site / shape.size
        return shape.points * attempts * min(quiet, engine.attempt_nanoseconds) / 1e9
    if engine.batch_nanoseconds and shape.points > 1:
        nanoseconds = engine.batch_nanoseconds * math.ceil(shape.points / PRICED_LANES)
        lanes = min(shape.points, PRICED_LANES)
    else:
        nanoseconds = engine.attempt_nanoseconds * shape.points
        lanes = 1
    bytes_in_play = 2 * lanes * shape.sites
    slowing = UNCACHED_SLOWING if bytes_in_play > CACHED_BYTES else 1
    return attempts * nanoseconds * slowing / 1e9


def _seconds_to_read(shape: BatchShape) -> float:
    if shape.is_block:
        return _runs(shape) * SECONDS_PER_ENDING
    return _runs(shape) * SECONDS_PER_RUN + _stored_sites(shape) * SECONDS_PER_SITE


def _runs(shape: BatchShape) -> int:
    return shape.points * shape.seeds


def _stored_sites(shape: BatchShape) -> int:
    """Return the sites in a batch's file, which holds the last lattice of each run and two for each snapshot."""
    return _runs(shape) * shape.sites * (1 + 2 * shape.snapshots)


def _stored_bytes(shape: BatchShape) -> float:
    if shape.is_block:
        return STORED_FILE + _runs(shape) * STORED_ENDING + shape.drawn_edges * STORED_EDGE
    samples = min(shape.rounds + 1, 384 + 256 * math.log(max(shape.rounds / 384, 1), 3))  # as in `sample_times`
    series = _runs(shape) * samples * STORED_SAMPLE
    return STORED_FILE + series + _stored_sites(shape) * STORED_SITE + shape.drawn_edges * STORED_EDGE
