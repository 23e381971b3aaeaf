"""Which jobs go first: quick figures, the other figures, and then the rest. No result depends on it."""

from spatialpgg.products.base import DEFAULT_TARGETS
from spatialpgg.study.plan import Plan
from spatialpgg.workflow import estimates

QUICK = 0.25  # of the time that the dearest figure takes to simulate
STAGES = {"leg": 2, "simulate": 1}  # short jobs then fill the cores that the last long ones leave idle


def of_products(plan: Plan) -> dict[str, int]:
    """By the names of the products, and of their tables. The number of a job's stage is to be added."""
    seconds = {
        name: sum(estimates.simulation(part).seconds for part in plan.simulations[name].values())
        for name, product in plan.products.items()
        if product.target == DEFAULT_TARGETS[0]
    }
    found = {name: 6 if each <= QUICK * max(seconds.values()) else 3 for name, each in seconds.items()}
    return {plan.products[name].table_name: each for name, each in found.items()} | found
