# What a job asks of the queue, which jobs share a cluster job, and which are cut into legs. See docs/cluster.md.
from spatialpgg.workflow import allocation, estimates, job_chain, snakemake_adapter
from spatialpgg.workflow.gpu_plan import GpuPlan
from spatialpgg.workflow.job_files import job_digest

try:
    QUEUE = allocation.Queue(SNAKEMAKE.default_resource("longest_runtime"))
except Refusal as refusal:
    sys.exit(f"The profile is refused, and no job was started.\n{refusal}")

GPU_PLAN = GpuPlan(PLAN)
# A dry run would take minutes to go through the groups of so many.
HAS_MANY_JOBS = sum(len(parts) for parts in PLAN.simulations.values()) > 500
RESUMABLE_JOB = f"{JOB} --checkpoint-seconds {{resources.checkpoint_seconds}}"


@cache
def worst_cost(key):
    return GPU_PLAN.cost_on_cpu(planned_jobs()[key], at_worst=True)


def needs_legs(wildcards):
    return not QUEUE.fits(worst_cost(job_key("simulate", wildcards)))


def cost(stage, wildcards):
    if stage == "leg":  # any leg may have all the work before it
        return worst_cost(job_key("simulate", wildcards))
    whole = worst_cost(job_key(stage, wildcards))
    if stage == "simulate" and needs_legs(wildcards):  # after them it only goes through the finished runs
        simulation = PLAN.simulation_of(planned_job(stage, wildcards))
        return whole._replace(seconds=estimates.reading(simulation).seconds)
    return whole


def group_if_short(group, stage):
    """Return a rule's group, for those of its jobs that a full group of them would have time for."""

    def group_of_job(wildcards):
        if SNAKEMAKE.group_size(group) <= 1 or (SNAKEMAKE.is_dry_run and HAS_MANY_JOBS):
            return None
        return group if QUEUE.fits(cost(stage, wildcards), SNAKEMAKE.group_size(group)) else None

    return group_of_job


def request(stage, group=None):
    """Return a rule's resources. Unlike params, they can change without a rerun."""

    def megabytes(wildcards, attempt):
        return allocation.megabytes(cost(stage, wildcards), attempt)

    def minutes(wildcards, attempt):
        return QUEUE.minutes(cost(stage, wildcards), attempt, SNAKEMAKE.group_size(group))

    def peak_megabytes(wildcards):
        jobs_share_this_machine = SNAKEMAKE.limits_peak_memory
        return round(cost(stage, wildcards).memory / 2**20) if jobs_share_this_machine else None

    return {"mem_mb": megabytes, "runtime": minutes, snakemake_adapter.PEAK_MEMORY: peak_megabytes}


def is_up_to_date(job):
    return Path(OUT, job.outputs[0]).exists() and not outdated.is_outdated(Path(OUT), job)


def missing_leg(wildcards):
    """Return the note of the next leg. Snakemake asks again after each, and in the end there is none."""
    if not SNAKEMAKE.is_main_process or not needs_legs(wildcards):
        return []
    job = planned_job("simulate", wildcards)
    if is_up_to_date(job):
        return []
    notes = Path(OUT, job.outputs[0]).with_name(job_chain.LEGS)
    leg = job_chain.next_leg(notes, job_digest(job)[:8])
    if leg is None:
        return []
    return checkpoints.leg.get(leg=leg, **wildcards).output
