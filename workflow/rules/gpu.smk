# With `device: gpu`, one job plays the runs of many simulation jobs, which wait for it. See docs/gpu.md.
# It is a chain of legs, as in cluster.smk. Their notes hold only for this call, since the next may want other targets.
from spatialpgg.runs.devices import GPU
from spatialpgg.workflow.job_files import FOLDER, write_gpu_job_file

GPU_NOTES = FOLDER / "gpu" / PLAN.study.name
THIS_CALL = job_chain.name_of_this_call()


def missing_gpu_leg(wildcards):
    """Return the note of the next leg on the GPU, if a simulation job has to wait for one."""
    job = planned_job("simulate", wildcards)
    if not SNAKEMAKE.is_main_process or not GPU_PLAN.serves(job):
        return []
    leg = job_chain.next_leg(GPU_NOTES, THIS_CALL)
    if leg is None or is_up_to_date(job):
        return []
    return checkpoints.simulate_on_gpu.get(leg=leg).output


def missing_work(wildcards):
    """The legs on the CPU come after those on the GPU, or both would play the same runs."""
    return missing_gpu_leg(wildcards) or missing_leg(wildcards)


def gpu_description(wildcards):
    """Return the file that describes the job, which all legs of one call share."""
    call = wildcards.leg.rpartition("-")[0]
    return f"{GPU_NOTES}/{call}.json"


def has_gpu_job():
    outputs = SNAKEMAKE.first_outputs_of_jobs_to_run().values()
    return any(output.startswith(f"{GPU_NOTES}/") for output in outputs)


def prepare_gpu(jobs):
    """Tell the job on the GPU whose runs to play. Only now has Snakemake decided which jobs the targets need."""
    if has_gpu_job():
        check_gpu()
        served = [job for job in jobs if GPU_PLAN.serves(job)]
        write_gpu_job_file(served, OUT, GPU_NOTES / f"{THIS_CALL}.json")
    note = GPU_PLAN.note_on_cpu(jobs)
    if note:
        logger.warning(note)


def check_gpu():
    from spatialpgg.engine.gpu import card

    try:
        if SNAKEMAKE.runs_jobs_here:
            card.open_card()
        else:
            card.check_installed()
    except Refusal as refusal:
        sys.exit(f"No job was started.\n{refusal}\nWith --config device=cpu, the CPU gives the same results.")


@cache
def worst_gpu_cost():
    return GPU_PLAN.worst_cost_of_gpu_job(planned_jobs().values())


if PLAN.study.device == GPU:

    checkpoint simulate_on_gpu:
        """The searches of all simulation jobs at once. It has no conda environment, since that lacks CuPy."""
        output:
            f"{GPU_NOTES}/{{leg}}.txt",
        log:
            f"{OUT}/logs/gpu/{{leg}}.log",
        priority: priorities.GPU_JOB
        resources:
            gpu=1,
            mem_mb=lambda wildcards, attempt: allocation.megabytes(worst_gpu_cost(), attempt),
            runtime=lambda wildcards, attempt: QUEUE.minutes(worst_gpu_cost(), attempt),
            checkpoint_seconds=str(PLAN.study.checkpoint_seconds),
        params:
            job=gpu_description,
        shell:
            f"{RESUMABLE_JOB} --leg {{output:q}} --minutes {{resources.runtime}}"
