"""A logger plugin that shows a workflow's progress, in place of Snakemake's account of every job.

That account still goes to .snakemake/log/. No event of Snakemake's lists the jobs to come, so the Snakefile logs them.
"""

import logging
import time
from contextlib import ExitStack

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent

from spatialpgg.runs.progress import Bar, Lines, Status, stderr_takes_a_bar, time_left, write_message

TITLE = "workflow"
PRIOR_SECONDS = 20.0  # of work that is taken to have gone as estimated, so that one quick job misleads less
LEAST_LEFT = 0.1  # of a job that is overdue, as a share of the time it has run
# How Snakemake's messages begin. The first are passed on, and the second are only about our own arrangements.
NEWS = ("Nothing to be done", "Stopping: ", "Will exit after", "Trying to restart", "Waiting at most")
ARRANGEMENTS = ("Config file ", "Assuming ")


class JobForecast:
    """The time that jobs will still take: their estimates, scaled by how long the finished ones really took."""

    def __init__(self, estimates: dict[int, float]) -> None:
        self.unfinished = dict(estimates)  # the estimated seconds of each job, by its number
        self.finished_count = 0
        self._starts: dict[int, float] = {}  # of the jobs that are running
        self._most_at_once = 1
        self._seconds_estimated = PRIOR_SECONDS  # for the finished jobs
        self._seconds_taken = PRIOR_SECONDS

    def start(self, job: int, now: float) -> None:
        self._starts[job] = now
        self.unfinished.setdefault(job, PRIOR_SECONDS)  # a chain has got another leg
        self._most_at_once = max(self._most_at_once, len(self._starts))

    def fail(self, job: int) -> None:
        self._starts.pop(job, None)

    def finish(self, job: int, now: float) -> None:
        self.finished_count += 1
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


class LogHandler(LogHandlerBase):
    """A bar on a terminal, and else a line for each finished job. Warnings and errors keep Snakemake's words."""

    writes_to_stream = True
    writes_to_file = False
    has_filter = False
    has_formatter = False
    needs_rulegraph = False

    def __post_init__(self) -> None:
        self._forecast = JobForecast({})
        self._began = time.monotonic()
        self._share = 0.0
        self._job_names: dict[int, str] = {}
        self._lines: Lines | None = None  # while there are jobs to show, and no bar
        self._on_show = ExitStack()  # closing it ends the bar or the lines
        self._has_started = False  # all else than a run of the workflow, such as --report, prints as usual
        self._has_failed = False

    def emit(self, record: logging.LogRecord) -> None:
        details = vars(record)
        event = details.get("event")
        if event == LogEvent.WORKFLOW_STARTED:
            self._has_started = True
        if record.levelno >= logging.ERROR:
            self._has_failed = True

        if "estimates" in details:
            self._begin(details["estimates"])
        elif event == LogEvent.JOB_INFO:
            self._forecast.start(details["jobid"], time.monotonic())
            self._job_names[details["jobid"]] = _job_name(record)
        elif event == LogEvent.JOB_FINISHED:
            self._finish_job(details["job_id"])
        elif record.levelno >= logging.WARNING or self._is_news(str(record.msg)):
            if "jobid" in details:
                self._forecast.fail(details["jobid"])
            write_message(self.format(record))

    def close(self) -> None:
        self._on_show.close()
        super().close()

    def _is_news(self, message: str) -> bool:
        if not self._has_started:
            return not message.startswith(ARRANGEMENTS)
        if message.startswith("Complete log"):
            return self._has_failed
        return message.startswith(NEWS)

    def _begin(self, estimates: dict[int, float]) -> None:
        self._forecast = JobForecast(estimates)
        self._began = time.monotonic()
        if stderr_takes_a_bar():
            bar = Bar(TITLE, self._status(), at_once=True)
            self._on_show.enter_context(bar.following(self._status))
        else:
            lines = Lines(TITLE, self._status(), at_once=True)
            self._on_show.callback(lambda: lines.finish(self._status()))
            self._lines = lines

    def _finish_job(self, job: int) -> None:
        self._forecast.finish(job, time.monotonic())
        name = self._job_names.pop(job, "")
        if not self._forecast.unfinished:
            self._on_show.close()
            write_message(name)  # the target says where its files are
        elif self._lines is not None:
            share, remark = self._status()
            self._lines.show_now(Status(share, f"{remark}: {name}"))

    def _status(self) -> Status:
        """The share is that of the time. It never falls, though the forecast may grow."""
        finished = self._forecast.finished_count
        unfinished = len(self._forecast.unfinished)
        jobs = f"{finished} of {finished + unfinished} jobs"
        if not unfinished:
            return Status(1, jobs)
        now = time.monotonic()
        elapsed = now - self._began
        seconds_left = self._forecast.seconds_left(now)
        if seconds_left > 0:
            self._share = max(self._share, elapsed / (elapsed + seconds_left))
        return Status(self._share, f"{jobs}, {time_left(seconds_left)}")


def _job_name(record: logging.LogRecord) -> str:
    """Return the message of the job's rule, or else its name and wildcards."""
    details = vars(record)
    return details["rule_msg"] or " ".join([details["rule_name"], *details["wildcards"].values()])
