"""Which jobs go first: quick figures, the other figures, and then the rest. No result depends on it."""

from spatialpgg.products.base import DEFAULT_TARGETS
from spatialpgg.study.plan import Plan
from spatialpgg.workflow import estimates

QUICK_SHARE = 0.25  # of the time that the dearest figure takes to simulate

# A job's priority is that of its product plus that of its stage. What is not named here has 0.
GPU_JOB = 9  # for which the others wait
QUICK_FIGURE = 6
SLOW_FIGURE = 3
STAGES = {"leg": 2, "simulate": 1}  # short jobs then fill the cores that the last long ones leave idle


def of_products(plan: Plan) -> dict[str, int]:
    """Return the priorities of the products of the first target, by their names and by those of their tables."""
    figures = [product for product in plan.products.values() if product.target == DEFAULT_TARGETS[0]]
    seconds = {figure.name: _seconds_to_simulate(plan, figure.name) for figure in figures}
    quick_seconds = QUICK_SHARE * max(seconds.values(), default=0)
    by_name = {}
    by_table = {}
    for figure in figures:
        priority = QUICK_FIGURE if seconds[figure.name] <= quick_seconds else SLOW_FIGURE
        by_name[figure.name] = priority
        by_table[figure.table_name] = priority
    return by_table | by_name


def _seconds_to_simulate(plan: Plan, product: str) -> float:
    return sum(estimates.simulation(job).seconds for job in plan.simulations[product].values())
