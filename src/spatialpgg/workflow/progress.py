"""Shows a workflow's progress, its figures and its failures, in place of Snakemake's account of every job.

That account still goes to .snakemake/log/. The events and their fields are those of Snakemake's logger plugins.
"""

import logging
import time
from contextlib import ExitStack
from typing import Any, NamedTuple

from snakemake_interface_logger_plugins.common import LogEvent

from spatialpgg.runs.progress import Bar, Lines, Status, stderr_takes_a_bar, time_left, write_message
from spatialpgg.workflow import failures, snakemake_adapter

TITLE = "workflow"
PRIOR_SECONDS = 20.0  # of work that is taken to have gone as estimated, so that one quick job misleads less
LEAST_LEFT = 0.1  # of a job that is overdue, as a share of the time it has run
PICTURES = (".png", ".gif")


class JobForecast:
    """The time that jobs will still take: their estimates, scaled by how long the finished ones really took."""

    def __init__(self, estimates: dict[int, float]) -> None:
        self.unfinished = dict(estimates)  # the estimated seconds of each job, by its number
        self.finished_count = 0
        self.untimed: set[int] = set()  # running jobs whose time nobody can tell
        self._starts: dict[int, float] = {}  # of the other jobs that are running
        self._most_at_once = 1
        self._seconds_estimated = PRIOR_SECONDS  # for the finished jobs
        self._seconds_taken = PRIOR_SECONDS

    def start(self, job: int, now: float) -> None:
        self._starts[job] = now
        self.unfinished.setdefault(job, PRIOR_SECONDS)  # a chain has got another leg
        self._most_at_once = max(self._most_at_once, len(self._starts))

    def start_untimed(self, job: int) -> None:
        self.untimed.add(job)
        self.unfinished[job] = 0

    def fail(self, job: int) -> None:
        self.untimed.discard(job)
        self._starts.pop(job, None)

    def finish(self, job: int, now: float) -> None:
        self.finished_count += 1
        self.untimed.discard(job)
        self._seconds_estimated += self.unfinished.pop(job, 0)
        self._seconds_taken += now - self._starts.pop(job, now)

    def seconds_left(self, now: float) -> float:
        """Share the work among as many jobs as have run at once. It takes at least as long as its longest job."""
        pace = self._seconds_taken / self._seconds_estimated
        left = []
        for job, estimate in self.unfinished.copy().items():  # the bar's thread asks while jobs come and go
            spent = now - self._starts.get(job, now)
            left.append(max(pace * estimate - spent, LEAST_LEFT * spent))
        return max([sum(left) / self._most_at_once, *left])


class StartedJob(NamedTuple):
    name: str  # its rule and its wildcards
    pictures: list[str]
    times_of_logs: dict[str, int]


class WorkflowProgress(logging.Handler):
    """A bar on a terminal, and else a line now and then. A message that is not routine keeps Snakemake's words."""

    def __init__(self) -> None:
        super().__init__()
        self._forecast = JobForecast({})
        self._began = time.monotonic()
        self._share = 0.0
        self._account = ""  # the path of Snakemake's log
        self._started: dict[int, StartedJob] = {}  # by number; an executor plugin need not announce a start
        self._failures: dict[int, failures.Failure] = {}
        self._lines: Lines | None = None  # where there is no bar
        self._on_show = ExitStack()  # closing it ends the bar or the lines

    def begin(self, estimates: dict[int, float], account: str) -> None:
        """Begin to show jobs of so many seconds each. No event of Snakemake's lists the jobs to come."""
        self._forecast = JobForecast(estimates)
        self._began = time.monotonic()
        self._account = account
        write_message(f"Snakemake's account of each job goes to {account}")
        if stderr_takes_a_bar():
            bar = Bar(TITLE, self._status(), at_once=True)
            self._on_show.enter_context(bar.following(self._status))
        else:
            lines = Lines(TITLE, self._status(), at_once=True)
            self._on_show.callback(lambda: lines.finish(self._status()))
            self._lines = lines

    def end(self) -> None:
        self._on_show.close()

    def close(self) -> None:
        self.end()
        super().close()

    def emit(self, record: logging.LogRecord) -> None:
        details = vars(record)
        match details.get("event"):
            case LogEvent.JOB_INFO:
                self._start_job(details)
            case LogEvent.JOB_FINISHED:
                self._finish_job(details["job_id"])
            case LogEvent.GROUP_ERROR:
                self._fail_jobs(details["job_error_info"])
            case LogEvent.JOB_ERROR:
                if not details["indent"]:  # else it repeats a part of its group's error
                    self._fail_jobs([details])
            case _:
                self._pass_on(record)

    def _start_job(self, job: dict[str, Any]) -> None:
        number = job["jobid"]
        if job["resources"].get("gpu"):
            self._forecast.start_untimed(number)
            write_message(f"The job on the GPU reports its progress in {', '.join(job['log'])}")
        else:
            self._forecast.start(number, time.monotonic())
        self._started[number] = StartedJob(
            name=" ".join([job["rule_name"], *job["wildcards"].values()]),
            pictures=[name for name in job["output"] if name.endswith(PICTURES)],
            times_of_logs=failures.times_of_writing(job["log"]),
        )

    def _finish_job(self, number: int) -> None:
        self._forecast.finish(number, time.monotonic())
        self._failures.pop(number, None)  # it has been tried again
        if number in self._started:
            for picture in self._started[number].pictures:
                write_message(f"Ready: {picture}")
        if self._lines is not None and self._forecast.unfinished:
            self._lines.show(self._status())

    def _fail_jobs(self, jobs: list[dict[str, Any]]) -> None:
        """They are one job, or a group. All of a group fail together, so report those whose logs have a cause."""
        failed = {}
        for job in jobs:
            self._forecast.fail(job["jobid"])
            started = self._started.get(job["jobid"], StartedJob(job["rule_name"], [], {}))
            failed[job["jobid"]] = failures.Failure(
                job=started.name,
                logs=job["log"],
                cause=failures.cause_in(job["log"], started.times_of_logs),
                id_on_cluster=job["aux"].get("external_jobid"),
                remark=job["rule_msg"],
            )
        at_fault = {number: failure for number, failure in failed.items() if failure.cause} or failed
        self._failures.update(at_fault)
        for failure in at_fault.values():
            write_message(failure.in_full())

    def _pass_on(self, record: logging.LogRecord) -> None:
        if snakemake_adapter.ends_unfinished_work(record):
            self.end()
            write_message(f"\n{self._on_unfinished_work()}")
        elif record.msg == snakemake_adapter.STOPPING:
            self.end()
            write_message(self.format(record))
        elif not snakemake_adapter.is_routine(record):
            write_message(self.format(record))

    def _on_unfinished_work(self) -> str:
        failed = failures.recall(list(self._failures.values()))
        lines = [
            "The study is unfinished. These jobs have failed:" if failed else "The study is unfinished.",
            *failed,
            "What is finished is kept, and the same command goes on from there.",
            f"Snakemake's account of each job is in {self._account}",
        ]
        return "\n".join(lines)

    def _status(self) -> Status:
        """The share is that of the time. It never falls, though the forecast may grow."""
        finished = self._forecast.finished_count
        unfinished = len(self._forecast.unfinished)
        jobs = f"{finished} of {finished + unfinished} jobs"
        if not unfinished:
            return Status(1, jobs)
        if not self._started:  # it does not show yet how many jobs run at once
            return Status(0, jobs)
        if self._forecast.untimed:
            return Status(self._share, f"{jobs}, waiting for the GPU")
        now = time.monotonic()
        elapsed = now - self._began
        seconds_left = self._forecast.seconds_left(now)
        if seconds_left > 0:
            self._share = max(self._share, elapsed / (elapsed + seconds_left))
        return Status(self._share, f"{jobs}, {time_left(seconds_left)}")
