from spatialpgg.workflow.job_files import job_digest
from spatialpgg.workflow import allocation, estimates, job_chain as legs, snakemake_adapter

try:
    LIMIT = (workflow.resource_settings.default_resources or {}).get("longest_runtime")
    QUEUE = allocation.Queue(getattr(LIMIT, "value", None))
except Refusal as refusal:
    sys.exit(f"The profile is refused, and no job was started.\n{refusal}")

MANY_JOBS = sum(map(len, PLAN.simulations.values())) > 500  # a dry run would take minutes to go through their groups
RESUMABLE = f"{JOB} --checkpoint-seconds {{resources.checkpoint_seconds}}"


@cache
def worst_cost(*key):
    return estimates.of_job(PLAN, planned_jobs()[key], at_worst=True)


def cost(stage, wildcards):
    """After a chain of legs, all that is left of a simulation is to list the runs."""
    whole = worst_cost("simulate" if stage == "leg" else stage, wildcards.name, wildcards.get("part", ""))
    if stage != "simulate" or QUEUE.fits(whole):
        return whole
    return whole._replace(seconds=estimates.reading(PLAN.simulations[wildcards.name][wildcards.part]).seconds)


def members(group):
    return workflow.group_settings.group_components.get(group, 1)


def if_short(group, stage):
    """A rule's group, for those of its jobs that a full group of them would have time for."""

    def group_of(wildcards):
        wanted = members(group) > 1 and not (workflow.dryrun and MANY_JOBS)
        return group if wanted and QUEUE.fits(cost(stage, wildcards), members(group)) else None

    return group_of


def request(stage, group=None):
    """A rule's resources. Unlike params, they can change without a rerun."""
    return {
        "mem_mb": lambda wildcards, attempt: allocation.megabytes(cost(stage, wildcards), attempt),
        "runtime": lambda wildcards, attempt: QUEUE.minutes(cost(stage, wildcards), attempt, members(group)),
        snakemake_adapter.PEAK_MEMORY: lambda wildcards: peak_megabytes(stage, wildcards),
    }


def peak_megabytes(stage, wildcards):
    """None, unless the jobs share this machine's memory."""
    if snakemake_adapter.PEAK_MEMORY not in workflow.global_resources:
        return None
    return round(cost(stage, wildcards).memory / 2**20)


def missing_leg(wildcards):
    """Snakemake asks again after each leg. In the end there is no input, as in a run without a limit."""
    job = checked("simulate", wildcards)
    if not workflow.is_main_process or QUEUE.fits(cost("leg", wildcards)):
        return []
    if (manifest := Path(OUT, job.outputs[0])).exists() and not outdated.is_outdated(Path(OUT), job):
        return []
    leg = legs.next_leg(manifest, job_digest(job)[:8])
    return checkpoints.leg.get(leg=leg, **wildcards).output if leg else []


def jobs_to_run():
    """The study's jobs, by Snakemake's numbers. Targets and legs are not in the plan, and have None.

    They are known by their outputs, since an importer has jobs of its own and may rename our rules.
    """
    by_output = {f"{OUT}/{job.outputs[0]}": job for job in planned_jobs().values()}
    jobs = {}
    for job in workflow.dag.needrun_jobs():
        output = str(job.output[0]) if job.output else ""
        if not IS_MODULE or output.startswith(f"{OUT}/"):
            jobs[job.jobid] = by_output.get(output)
    return jobs
