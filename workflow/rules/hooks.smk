# What Snakemake's own process does before the first job and after the last.
import atexit

from spatialpgg.analysis.wording import counted
from spatialpgg.runs.memory import free_bytes
from spatialpgg.runs.progress import write_message
from spatialpgg.store.files import PAGE
from spatialpgg.store.input_copies import write_copies
from spatialpgg.store.ownership import check_replaceable
from spatialpgg.workflow import messages, snakemake_adapter, warm_server
from spatialpgg.workflow.job_files import json_file, modules_of
from spatialpgg.workflow.summary import summary

UNPLANNED_SECONDS = 1.0  # the estimate for a target or a leg


def before_jobs():
    jobs_by_number = jobs_to_run()
    if not jobs_by_number:  # all belong to a workflow that imports this one
        return
    jobs = [job for job in jobs_by_number.values() if job]
    protect_users_files(jobs)
    prepare_gpu(jobs)
    options = {"checkpoint_seconds": PLAN.study.checkpoint_seconds, "device": PLAN.study.device}  # no dump has them
    checked_study = PLAN.study.model_dump(exclude_none=True) | options
    write_copies(checked_study, Path(OUT))
    snakemake_adapter.wake_scheduler_once(workflow)
    if SNAKEMAKE.runs_jobs_here:
        prepare_this_machine(jobs)
    else:
        prepare_cluster(checked_study)
    announce_work(jobs_by_number)
    logger.addFilter(snakemake_adapter.AfterCtrlC())


def jobs_to_run():
    """Return the study's jobs, by Snakemake's numbers. Targets and legs are not in the plan, and have None.

    They are known by their outputs, since an importer has jobs of its own and may rename our rules.
    """
    by_output = {f"{OUT}/{job.outputs[0]}": job for job in planned_jobs().values()}
    jobs = {}
    for number, output in SNAKEMAKE.first_outputs_of_jobs_to_run().items():
        if not SNAKEMAKE.is_module or output.startswith((f"{OUT}/", f"{GPU_NOTES}/")):
            jobs[number] = by_output.get(output)
    return jobs


def protect_users_files(jobs):
    """Stop if a user's file is in the way. Snakemake deletes a job's outputs before it starts, whoever wrote them."""
    outputs = [Path(OUT, name) for job in jobs for name in job.outputs]
    try:
        check_replaceable(outputs, Path(OUT))
    except Refusal as refusal:
        sys.exit(f"No job was started, since {refusal}")


def prepare_this_machine(jobs):
    try:
        estimates.check_memory(PLAN, jobs)
    except Refusal as refusal:
        sys.exit(f"The study is refused, and no job was started.\n{refusal}")
    snakemake_adapter.limit_memory(workflow, max(1, free_bytes() // 2**20))
    if jobs and not SNAKEMAKE.jobs_have_own_libraries:
        warm_server.start(modules_of(jobs))


def prepare_cluster(checked_study):
    hand_study_to_jobs(checked_study)
    snakemake_adapter.remove_outputs_at_submission(workflow, OUT)
    snakemake_adapter.cancel_all_at_ctrl_c(workflow)


def hand_study_to_jobs(checked_study):
    """Give each job the study as it was read, since the user's files may change while it waits."""
    study_file = Path(json_file({ALREADY_READ: checked_study})).absolute()
    if SNAKEMAKE.is_module:  # the config files are the importer's
        os.environ[STUDY_VARIABLE] = str(study_file)
        SNAKEMAKE.pass_variable_to_jobs(STUDY_VARIABLE)
    else:
        SNAKEMAKE.replace_config_of_jobs(study_file)


def announce_work(jobs_by_number):
    seconds = {}
    for number, job in jobs_by_number.items():
        seconds[number] = GPU_PLAN.cost_on_cpu(job).seconds if job else UNPLANNED_SECONDS
    jobs = counted(len(seconds), "job")
    minutes = sum(seconds.values()) / 60
    work = f"{minutes:.1f} core minutes"
    if has_gpu_job():
        work += ", plus the GPU's work"
    logger.info(f"The study {PLAN.study.name} has {jobs} to run. Estimated work: {work}")
    if SNAKEMAKE.shows_progress:
        PROGRESS.begin(seconds, SNAKEMAKE.log_file)


def after_jobs():
    PROGRESS.end()
    for note in messages.closing_notes(Path(OUT), planned_jobs().values()):
        logger.warning(note)
    sum_up()


def sum_up():
    """Let the answer come last, after Snakemake's own lines. A call for single files may leave the page outdated."""
    if SNAKEMAKE.only_pretends or SNAKEMAKE.is_silent or not SNAKEMAKE.has_brought_up_to_date(f"{OUT}/{PAGE}"):
        return
    last_lines = summary(PLAN, planned_jobs(), Path(OUT))
    atexit.register(write_message, f"\n{last_lines}")


if SNAKEMAKE.is_main_process and snakemake_adapter.is_first_import(workflow, OUT):
    snakemake_adapter.call_if_nothing_to_do(sum_up)
    snakemake_adapter.call_around_jobs(workflow, before_jobs, after_jobs)
