from spatialpgg.runs.memory import free_bytes
from spatialpgg.store.input_copies import write_copies
from spatialpgg.store.ownership import check_replaceable
from spatialpgg.workflow import messages, snakemake_adapter, warm_server
from spatialpgg.workflow.job_files import json_file, modules_of

LAST_LINE = snakemake_adapter.PageAnnouncer(Path(OUT, "index.html"))


def before_jobs():
    jobs = jobs_to_run()
    if not jobs:  # all belong to a workflow that imports this one
        return
    protect_users_files(filter(None, jobs.values()))
    checked_study = PLAN.study.model_dump(exclude_none=True) | {"checkpoint_seconds": PLAN.study.checkpoint_seconds}
    write_copies(checked_study, Path(OUT))
    if workflow.local_exec:
        prepare_this_machine(list(filter(None, jobs.values())))
    else:
        prepare_cluster(checked_study)
    seconds = {number: estimates.of_job(PLAN, job).seconds if job else 1.0 for number, job in jobs.items()}
    logger.info(f"Estimated work: {sum(seconds.values()) / 60:.1f} core minutes", extra={"estimates": seconds})
    logger.addFilter(snakemake_adapter.AfterCtrlC())


def protect_users_files(jobs):
    """Snakemake deletes a job's outputs before the job starts, whoever wrote them."""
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
    # Conda has other libraries than this process.
    if jobs and not workflow.deployment_settings.deployment_method:
        warm_server.start(modules_of(jobs))


def prepare_cluster(checked_study):
    hand_study_to_jobs(checked_study)
    snakemake_adapter.remove_outputs_at_submission(workflow, OUT)
    snakemake_adapter.cancel_all_at_ctrl_c(workflow)


def hand_study_to_jobs(checked_study):
    """Each job gets the study as it was read, since the user's files may change while it waits."""
    study_file = Path(json_file({ALREADY_READ: checked_study})).absolute()
    if IS_MODULE:  # the config files are the importer's
        os.environ[STUDY_VARIABLE] = str(study_file)
        workflow.register_envvars(STUDY_VARIABLE)
    else:  # Snakemake would hand --config to each job through a shell
        workflow.config_settings.configfiles = [study_file]
        workflow.config_settings.config_args = []


def after_jobs():
    for note in messages.closing_notes(Path(OUT), planned_jobs().values()):
        logger.warning(note)
    LAST_LINE.announce_at_exit()


if workflow.is_main_process and snakemake_adapter.is_first_import(workflow, OUT):
    logger.addFilter(LAST_LINE)
    snakemake_adapter.call_around_jobs(workflow, before_jobs, after_jobs)
