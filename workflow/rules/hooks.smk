from spatialpgg.workflow import messages, warm_server
from spatialpgg.workflow.job_files import json_file, keep_attachments, modules_of

LAST_LINE = messages.NamesThePage(Path(OUT, "index.html"))
if workflow.is_main_process:
    logger.addFilter(LAST_LINE)


onstart:
    jobs = jobs_to_run()
    CHECKED = PLAN.study.model_dump(exclude_none=True) | {"checkpoint_seconds": PLAN.study.checkpoint_seconds}
    keep_attachments(CHECKED, Path(OUT))
    if workflow.local_exec:  # a cluster's nodes have their own memory
        try:
            estimates.check_memory(PLAN, filter(None, jobs.values()))
        except Refusal as refusal:
            sys.exit(f"The study is refused, and no job was started.\n{refusal}")
        # Conda has other libraries than this process.
        if any(jobs.values()) and not workflow.deployment_settings.deployment_method:
            warm_server.start(modules_of(filter(None, jobs.values())))
    else:  # Snakemake would hand --config to each job through a shell, and the user's files may change meanwhile
        workflow.config_settings.configfiles = [Path(json_file({ALREADY_READ: CHECKED})).absolute()]
        workflow.config_settings.config_args = []
    seconds = {number: estimates.of_job(PLAN, job).seconds if job else 1.0 for number, job in jobs.items()}
    logger.info(f"Estimated work: {sum(seconds.values()) / 60:.1f} core minutes", extra={"estimates": seconds})
    logger.addFilter(messages.AfterCtrlC())


onsuccess:
    for note in messages.closing_notes(Path(OUT), planned_jobs().values()):
        logger.warning(note)
    LAST_LINE.at_exit()
