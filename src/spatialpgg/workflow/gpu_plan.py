"""Which simulation jobs of a study get their runs from the job on the GPU, and what all then ask of the CPU."""

from collections import defaultdict
from collections.abc import Iterable

from spatialpgg.games.gpu_support import why_not_on_gpu
from spatialpgg.runs.devices import GPU, MOST_BYTES_IN_FLIGHT
from spatialpgg.runs.jobs import SimulationJob
from spatialpgg.runs.memory import bytes_of_results
from spatialpgg.study.plan import Plan, PlannedJob
from spatialpgg.workflow import estimates
from spatialpgg.workflow.estimates import Cost

NO_OBSTACLE = ""
CUDA_BYTES = 2e9  # of the computer's memory, for CuPy, the driver and the compiler; a generous guess


class GpuPlan:
    """In a study that does not ask for a GPU, it serves no job."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan

    def serves(self, job: PlannedJob) -> bool:
        """Whether the GPU plays any of a job's runs."""
        return NO_OBSTACLE in self._obstacles(job)

    def cost_on_cpu(self, job: PlannedJob, at_worst: bool = False) -> Cost:
        """Return a job's cost. One whose runs all come from the GPU only goes through them."""
        if self._obstacles(job) == {NO_OBSTACLE}:
            return estimates.reading(self._plan.simulation_of(job))
        return estimates.of_job(self._plan, job, at_worst)

    def worst_cost_of_gpu_job(self, jobs: Iterable[PlannedJob]) -> Cost:
        """A card's speed is not known, so its time is that of one core. That is for a queue, and is no forecast."""
        simulations = [self._plan.simulation_of(job) for job in jobs if self.serves(job)]
        on_one_core = estimates.total([estimates.simulation(each, at_worst=True, lanes=1) for each in simulations])
        in_flight = min(MOST_BYTES_IN_FLIGHT, sum(_bytes_of_results(each) for each in simulations))
        return on_one_core._replace(memory=on_one_core.memory + CUDA_BYTES + 2 * in_flight)

    def note_on_cpu(self, jobs: Iterable[PlannedJob]) -> str | None:
        """Return the line that says what of these jobs the GPU cannot play, if there is any."""
        products: dict[str, list[str]] = defaultdict(list)  # by the obstacle
        for job in jobs:
            for obstacle in sorted(self._obstacles(job) - {NO_OBSTACLE}):
                if job.product not in products[obstacle]:
                    products[obstacle].append(job.product)
        if not products:
            return None
        phrases = [f"{', '.join(names)} ({obstacle})" for obstacle, names in products.items()]
        return f"Some or all runs of these are left to the CPU: {'; '.join(phrases)}."

    def _obstacles(self, job: PlannedJob) -> set[str]:
        """Return what keeps each of a job's workloads from the GPU."""
        if self._plan.study.device != GPU or job.stage != "simulate":
            return set()
        simulation = self._plan.simulation_of(job)
        shapes = [workload.shape for workload in simulation.workloads()]
        return {why_not_on_gpu(simulation.game, simulation.choices, each.engine.name, each.is_block) for each in shapes}


def _bytes_of_results(simulation: SimulationJob) -> float:
    workloads = simulation.workloads(at_worst=True)
    return sum(workload.batches * bytes_of_results(workload.shape) for workload in workloads)
