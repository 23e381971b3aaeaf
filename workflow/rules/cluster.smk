from spatialpgg import allocation, cost, limits
from spatialpgg.chain import LEGS, next_leg

try:
    LIMIT = (workflow.resource_settings.default_resources or {}).get("longest_runtime")
    QUEUE = allocation.Queue(getattr(LIMIT, "value", None))
except Refusal as refusal:
    sys.exit(f"The profile is refused, and no job was started.\n{refusal}")

MANY_JOBS = sum(map(len, SIMULATIONS.values())) > 500  # a dry run would take minutes to go through their groups
RESUMABLE = f"{STAGE} --checkpoint-seconds {{resources.checkpoint_seconds}}"


def members(group):
    return workflow.group_settings.group_components.get(group, 1)


def if_short(group, cost_of):
    """A rule's group, for those of its jobs that a full group of them would have time for."""

    def group_of(wildcards):
        wanted = members(group) > 1 and not (workflow.dryrun and MANY_JOBS)
        return group if wanted and QUEUE.fits(cost_of(wildcards), members(group)) else None

    return group_of


def request(cost_of, group=None):
    """A rule's resources. Unlike params, they can change without a rerun."""
    return {
        "mem_mb": lambda wildcards, attempt: allocation.megabytes(cost_of(wildcards), attempt),
        "runtime": lambda wildcards, attempt: QUEUE.minutes(cost_of(wildcards), attempt, members(group)),
    }


def simulation_job(wildcards):
    return SIMULATIONS[wildcards.product][wildcards.part]


@cache
def part_costs(product, part):
    return cost.simulation(SIMULATIONS[product][part], at_worst=True), cost.reading(SIMULATIONS[product][part])


def playing_cost(wildcards):
    return part_costs(wildcards.product, wildcards.part)[0]


def reading_cost(wildcards):
    return part_costs(wildcards.product, wildcards.part)[1]


def simulate_cost(wildcards):
    """After a chain, all that is left is to list the runs."""
    whole = playing_cost(wildcards)
    return whole if QUEUE.fits(whole) else whole._replace(seconds=reading_cost(wildcards).seconds)


@cache
def product_cost(name):
    return cost.analysis(list(SIMULATIONS[name].values()))


def figure_cost(wildcards):
    return product_cost(wildcards[0])


def missing_leg(wildcards):
    """Snakemake asks again after each leg. In the end there is no input, as in a run without a limit."""
    if not workflow.is_main_process or QUEUE.fits(playing_cost(wildcards)):
        return []
    leg = next_leg(simulation_job(wildcards), Path(MANIFEST.format(**wildcards)))
    return checkpoints.leg.get(leg=leg, **wildcards).output if leg else []


def measuring_cost(wildcards):
    return cost.total([part_costs(wildcards[0], part)[1] for part in SIMULATIONS[wildcards[0]]])


def diagnostics_cost(wildcards):
    return cost.diagnostics(list(SIMULATIONS[diagnosed(wildcards).name].values()))


def table_cost(wildcards):
    return cost.analysis([])


onstart:
    if workflow.local_exec:  # a cluster's nodes have their own memory
        try:
            limits.check_memory(STUDY, [tuple(job.wildcards) for job in workflow.dag.needrun_jobs()])
        except Refusal as refusal:
            sys.exit(f"The study is refused, and no job was started.\n{refusal}")
