"""The parts of Snakemake that the package uses and that are no public interface: parser, scheduler and log messages.

Check this module first against a new version of Snakemake. The launcher imports it before it can catch Ctrl-C,
so Snakemake, which is slow to load, is imported inside the functions.
"""

import argparse
import io
import logging
import os
import re
import signal
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, redirect_stderr
from pathlib import Path
from typing import Any

from snakemake_interface_logger_plugins.common import LogEvent

from spatialpgg.errors import Refusal

# The resource for a job's estimated memory. mem_mb has a cluster's margins, and an importer's rules use it too.
PEAK_MEMORY = "peak_mem_mb"

STOPPING = "Stopping: running jobs save their work first. Give the same command again to resume."

# Snakemake's account of work that goes as usual, by its events and by how its other messages begin.
ROUTINE_EVENTS = (
    LogEvent.RUN_INFO,
    LogEvent.RESOURCES_INFO,
    LogEvent.JOB_STARTED,
    LogEvent.GROUP_INFO,
    LogEvent.PROGRESS,
)
ROUTINE_MESSAGES = (
    "Using shell: ",
    "Group jobs: inactive",
    "Conda environments: ignored",
    "Select jobs to execute",
    "Job rate limit reached",
    "Submitted ",
    "DAG of jobs will be updated",
    "Updating checkpoint dependencies",
    "Processed ",
    "Removing output files of failed job",
    "Shutting down",
    "Exiting because a job execution failed",
    "Complete log(s): ",
    "Elapsed time: ",
)
# These two follow from our own Snakefile and profile. The first is even wrong: a study replaces the paper's.
ARRANGEMENTS = ("Config file ", "Assuming unrestricted shared filesystem")


def finds_profile(name: str) -> bool:
    """Whether Snakemake finds a profile of this name by itself."""
    from snakemake.cli import get_profile_dir

    return bool(get_profile_dir(name))


def parse(words: list[str]) -> tuple[argparse.ArgumentParser, argparse.Namespace]:
    """Return Snakemake's parser, and the options of a command line. A mistake in it raises a Refusal."""
    from snakemake.cli import parse_args

    complaint = io.StringIO()
    try:
        with redirect_stderr(complaint):
            return parse_args(words)
    except SystemExit as end:
        if not end.code:
            raise
        cause = re.split("[Ee]rror: ", complaint.getvalue(), maxsplit=1)[-1]  # after a hundred lines of usage
        raise Refusal(f"{cause.strip()}\nSee spatialpgg workflow --help.") from None
    except Exception as error:  # from the parser of one option, or a profile
        raise Refusal(str(error)) from None


def run(parser: argparse.ArgumentParser, options: argparse.Namespace) -> bool:
    """Do what the options ask, and return whether that succeeded."""
    from snakemake.cli import args_to_api
    from snakemake.exceptions import print_exception

    try:
        return args_to_api(options, parser)
    except Exception as error:  # as in Snakemake's own main
        print_exception(error)
        return False


class WorkflowView:
    """What the rules read from the Snakefile's `workflow`, and what they change in it."""

    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow
        self.is_module: bool = not workflow.modifier.is_main_snakefile()

    @property
    def is_main_process(self) -> bool:
        """Else it is a cluster job, which reads the Snakefile again."""
        return self._workflow.is_main_process

    @property
    def is_dry_run(self) -> bool:
        return self._workflow.dryrun

    @property
    def only_pretends(self) -> bool:
        """As with --dry-run and --touch."""
        return self._workflow.output_settings.dryrun or self._workflow.dryrun or self._workflow.touch

    @property
    def shows_progress(self) -> bool:
        """Whether we choose what is printed. An importer does so itself, and so does a user who gives such options."""
        output = self._workflow.output_settings
        wants_more = output.verbose or output.printshellcmds or output.debug_dag or output.log_handler_settings
        wants_less = output.quiet is not None
        is_ours = self.is_main_process and not self.is_module
        has_log = bool(self._workflow.logger_manager.get_logfile())
        return is_ours and has_log and not (wants_more or wants_less or self.only_pretends)

    @property
    def is_silent(self) -> bool:
        """As with --quiet all."""
        return any(topic.name == "ALL" for topic in self._workflow.output_settings.quiet or ())

    @property
    def log_file(self) -> str:
        """The one with Snakemake's account of this call, as seen from where the call was made."""
        (log,) = self._workflow.logger_manager.get_logfile()
        is_elsewhere = self._workflow.overwrite_workdir is not None
        return log if is_elsewhere else os.path.relpath(log)

    @property
    def runs_jobs_here(self) -> bool:
        return self._workflow.local_exec

    @property
    def jobs_have_own_libraries(self) -> bool:
        """As they have from conda."""
        return bool(self._workflow.deployment_settings.deployment_method)

    @property
    def limits_peak_memory(self) -> bool:
        """See `limit_memory`."""
        return PEAK_MEMORY in self._workflow.global_resources

    @property
    def typed_config(self) -> tuple[Sequence[Path], Sequence[str]]:
        """The config files, and the words after --config."""
        settings = self._workflow.config_settings
        return settings.configfiles, settings.config_args

    @property
    def asked_targets(self) -> Iterable[str]:
        return self._workflow.dag_settings.targets

    def default_resource(self, name: str) -> Any:
        """Return its value in --default-resources, or None."""
        resources = self._workflow.resource_settings.default_resources or {}
        return getattr(resources.get(name), "value", None)

    def group_size(self, group: str | None) -> int:
        return self._workflow.group_settings.group_components.get(group, 1)

    def imported_name(self, rule: str) -> str:
        """Return a rule's name under an importer's `use rule * from games as games_*`. Ask while the file is read."""
        return self._workflow.modifier.modify_rulename(rule)

    def first_outputs_of_jobs_to_run(self) -> dict[int, str]:
        """Return them by Snakemake's numbers of the jobs. A target has no output, and gets a blank."""
        return {job.jobid: str(job.output[0]) if job.output else "" for job in self._workflow.dag.needrun_jobs()}

    def has_brought_up_to_date(self, output: str) -> bool:
        """Whether this call was asked for the file, and has made it or found it current."""
        dag = self._workflow.dag
        return any(output in job.output and (dag.finished(job) or not dag.needrun(job)) for job in dag.jobs)

    def force(self, output: str) -> None:
        """Have this file made again."""
        self._workflow.dag.forcefiles.add(output)

    def pass_variable_to_jobs(self, name: str) -> None:
        self._workflow.register_envvars(name)

    def replace_config_of_jobs(self, config_file: Path) -> None:
        """Let cluster jobs read this file alone. Snakemake would hand --config to each through a shell."""
        self._workflow.config_settings.configfiles = [config_file]
        self._workflow.config_settings.config_args = []


def call_around_jobs(workflow: Any, before: Callable[[], None], after: Callable[[], None]) -> None:
    """Call `before` ahead of the first job, and `after` once all have succeeded.

    Snakemake's own `onstart` and `onsuccess` run neither in a module nor under --no-hooks.
    """
    from snakemake.scheduling.job_scheduler import JobScheduler

    schedule = JobScheduler.schedule

    def schedule_between(scheduler: Any) -> bool:
        if scheduler.workflow is not workflow or workflow.dryrun:
            return schedule(scheduler)
        before()
        succeeded = schedule(scheduler)
        if succeeded:
            after()
        return succeeded

    JobScheduler.schedule = schedule_between


def is_first_import(workflow: Any, folder: str) -> bool:
    """Whether the study in `folder` is new to this workflow. Snakemake reads a module again for each `use rule`."""
    imported = vars(workflow).setdefault("spatialpgg_studies", set())
    is_first = folder not in imported
    imported.add(folder)
    return is_first


def limit_memory(workflow: Any, megabytes: int) -> None:
    """Start jobs together only while their estimates fit, unless the user has set a limit.

    Snakemake cuts a larger estimate down to the limit, so such a job runs alone.
    """
    if "mem_mb" in workflow.global_resources or PEAK_MEMORY in workflow.global_resources:
        return
    workflow.register_resource(PEAK_MEMORY, megabytes)
    workflow.scheduler.global_resources[PEAK_MEMORY] = megabytes  # which `register_resource` leaves out


def wake_scheduler_once(workflow: Any) -> None:
    """Keep one timer that wakes the scheduler, in place of one for each job that has ended.

    Snakemake sets a new timer whenever it is woken, by a timer or by a job's end. After 200 jobs it so looks at all
    waiting jobs 200 times a second, which takes a good part of a core.
    """
    scheduler = workflow.scheduler
    delays_under_way = set()

    def wake(delay: float) -> None:
        delays_under_way.discard(delay)
        scheduler._open_jobs.release()

    def wake_later(delay: float) -> None:
        if delay not in delays_under_way:
            delays_under_way.add(delay)
            threading.Timer(delay, wake, [delay]).start()

    scheduler._schedule_reevalutation = wake_later  # so Snakemake spells it


def remove_outputs_at_submission(workflow: Any, folder: str) -> None:
    """Remove a cluster job's old outputs in `folder`, so that they never pass for the work of a job that did none.

    Snakemake removes them only on the node, and exits there with 0 if the job's inputs do not show in time.
    """
    executor = workflow.scheduler._executor
    submit = executor.run_job

    def remove_and_submit(job: Any) -> None:
        is_submitted_already = workflow.dag.incomplete_external_jobid(job)
        if not is_submitted_already:
            for output in map(Path, job.output):
                if output.is_relative_to(folder):
                    output.unlink(missing_ok=True)
        submit(job)

    executor.run_job = remove_and_submit


def cancel_all_at_ctrl_c(workflow: Any) -> None:
    """Let Ctrl-C cancel every unfinished job of the generic cluster plugin.

    By itself the plugin misses all jobs during a round of status checks, and the one that it is submitting.
    """
    executor = workflow.scheduler._executor
    settings = workflow.executor_settings
    can_handle_signals = threading.current_thread() is threading.main_thread()
    if not getattr(settings, "cancel_cmd", None) or not can_handle_signals:
        return
    submit = executor.run_job
    report = executor.report_job_submission
    cancel = executor.cancel_jobs
    submissions = {}  # the latest of each job

    def submit_undisturbed(job: Any) -> None:
        with _postponing_ctrl_c():
            submit(job)

    def note_and_report(submission: Any) -> None:
        submissions[submission.job] = submission
        report(submission)

    def cancel_unfinished(_known_to_the_plugin: list) -> None:
        unfinished = [submission for job, submission in submissions.items() if job in workflow.scheduler.running]
        usual = signal.signal(signal.SIGINT, signal.SIG_IGN)  # a second Ctrl-C would kill the cancelling command
        try:
            cancel(unfinished)
        finally:
            signal.signal(signal.SIGINT, usual)

    executor.run_job = submit_undisturbed
    executor.report_job_submission = note_and_report
    executor.cancel_jobs = cancel_unfinished
    # The terminal sends Ctrl-C to these commands too, and a submission that is cut off gives no id to cancel.
    settings.submit_cmd = f"trap '' INT; {settings.submit_cmd}"
    if settings.status_cmd:
        settings.status_cmd = f"trap '' INT; {settings.status_cmd}"


@contextmanager
def _postponing_ctrl_c() -> Iterator[None]:
    heard = []
    usual = signal.signal(signal.SIGINT, lambda number, _frame: heard.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
        if heard:
            signal.raise_signal(signal.SIGINT)


class AfterCtrlC(logging.Filter):
    """Silences the log after Ctrl-C. Jobs that stop then have not failed, though Snakemake reports each so."""

    stopping = False

    def filter(self, record: logging.LogRecord) -> bool:
        if str(record.msg).startswith("Terminating processes on user request"):
            self.stopping = True
            record.msg = STOPPING
            return True
        return not self.stopping


def call_if_nothing_to_do(then: Callable[[], None]) -> None:
    """Snakemake has no hook for that, and only says so."""
    from snakemake.logging import logger

    def listen(record: logging.LogRecord) -> bool:
        if str(record.msg).startswith("Nothing to be done"):
            then()
        return True

    logger.addFilter(listen)


def divert_console(snakemake: WorkflowView, handler: logging.Handler) -> None:
    """Give `handler` what Snakemake would print while it runs jobs. Its log file, and --dag and the like, get all.

    A logger plugin could do the same. But bare `snakemake` takes one only from the profile, and the workflow's
    profile would override a logger in the user's own.
    """
    from snakemake.logging import logger

    has_started = False

    def stays_on_console(record: logging.LogRecord) -> bool:
        nonlocal has_started
        if not snakemake.shows_progress:
            return True
        if getattr(record, "event", None) == LogEvent.WORKFLOW_STARTED:
            has_started = True
            return False
        if not has_started:
            return not str(record.msg).startswith(ARRANGEMENTS)
        handler.handle(record)
        return False

    for console in logger.handlers:
        if console.name == "DefaultStreamHandler":
            handler.setFormatter(console.formatter)
            console.addFilter(stays_on_console)


def is_routine(record: logging.LogRecord) -> bool:
    """Whether only the log needs a message. A command's exit status 1 is so too, since the job's log has the cause."""
    message = str(record.msg)
    has_failed_as_usual = "CalledProcessError" in message and "returned non-zero exit status 1." in message
    is_routine_event = getattr(record, "event", None) in ROUTINE_EVENTS
    return is_routine_event or has_failed_as_usual or message.startswith(ROUTINE_MESSAGES)


def ends_unfinished_work(record: logging.LogRecord) -> bool:
    return "At least one job did not complete successfully" in str(record.msg)
