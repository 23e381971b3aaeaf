"""A logger plugin that shows a workflow's progress, in place of Snakemake's account of every job.

That account still goes to .snakemake/log/. No event of Snakemake's lists the jobs to come, so the Snakefile logs them.
"""

import logging
import sys
import threading
import time

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent
from tqdm import tqdm

from spatialpgg.runs.progress import clock

PRIOR_SECONDS = 20.0  # of work that is taken to have gone as estimated, so that one quick job misleads less
LEAST_LEFT = 0.1  # of a job that is overdue, as a share of the time it has run
NEWS = ("Nothing to be done", "Stopping: ", "Will exit after", "Trying to restart", "Waiting at most")


class JobForecast:
    """The time that jobs will still take: their estimates, scaled by how long the finished ones really took."""

    def __init__(self) -> None:
        self.estimates: dict[int, float] = {}  # seconds, of each unfinished job
        self.starts: dict[int, float] = {}
        self.done = self.at_once = 0
        self.estimated = self.taken = PRIOR_SECONDS

    def start(self, job: int, now: float) -> None:
        self.starts[job] = now
        self.estimates.setdefault(job, PRIOR_SECONDS)  # a chain has got another leg
        self.at_once = max(self.at_once, len(self.starts))

    def finish(self, job: int, now: float) -> None:
        self.done += 1
        self.estimated += self.estimates.pop(job, 0)
        self.taken += now - self.starts.pop(job, now)

    def seconds_left(self, now: float) -> float:
        pace = self.taken / self.estimated
        spent = {job: now - start for job, start in self.starts.items()}
        left = [
            max(pace * seconds - spent.get(job, 0), LEAST_LEFT * spent.get(job, 0))
            for job, seconds in self.estimates.items()
        ]
        return max([sum(left) / max(self.at_once, 1), *left])


class LogHandler(LogHandlerBase):
    """A bar on a terminal, and else a line for each finished job. Warnings and errors keep Snakemake's words."""

    writes_to_stream = True
    writes_to_file = has_filter = has_formatter = needs_rulegraph = False

    def __post_init__(self) -> None:
        self.forecast, self.began = JobForecast(), time.monotonic()
        self.names: dict[int, str] = {}
        self.bar: tqdm | None = None
        self.running = self.failed = False
        self.closing = threading.Event()

    def emit(self, record: logging.LogRecord) -> None:
        event, about, message = getattr(record, "event", None), vars(record), str(record.msg)
        self.running |= event == LogEvent.WORKFLOW_STARTED  # all else, such as --report, prints as usual
        self.failed |= record.levelno >= logging.ERROR
        if "estimates" in about:
            self._begin(about["estimates"])
        elif event == LogEvent.JOB_INFO:
            self.forecast.start(about["jobid"], time.monotonic())
            name = " ".join([about["rule_name"], *about["wildcards"].values()])
            self.names[about["jobid"]] = about["rule_msg"] or name
        elif event == LogEvent.JOB_FINISHED:
            self._finish(about["job_id"])
        elif record.levelno >= logging.WARNING or self._is_news(message):
            self.forecast.starts.pop(about.get("jobid", -1), None)
            tqdm.write(self.format(record), sys.stderr)

    def close(self) -> None:
        self.closing.set()
        if self.bar is not None:
            self.bar.close()
        super().close()

    def _is_news(self, message: str) -> bool:
        if not self.running:
            return not message.startswith(("Config file ", "Assuming "))  # these are about our own arrangements
        return message.startswith(NEWS) or (self.failed and message.startswith("Complete log"))

    def _begin(self, estimates: dict[int, float]) -> None:
        self.forecast.estimates = estimates
        if not sys.stderr.isatty():
            tqdm.write(f"{len(estimates)} jobs to run", sys.stderr)
            return
        self.bar = tqdm(total=1, bar_format="{percentage:3.0f}%|{bar}| {desc}", dynamic_ncols=True, file=sys.stderr)
        threading.Thread(target=self._tick, daemon=True).start()

    def _finish(self, job: int) -> None:
        self.forecast.finish(job, time.monotonic())
        name = self.names.pop(job, "")
        if self.bar is None:
            tqdm.write(f"{self._status()[1]}: {name}", sys.stderr)
        elif not self.forecast.estimates:
            self._draw(self.bar)
            self.bar.close()
            tqdm.write(name, sys.stderr)  # the target says where its files are

    def _tick(self) -> None:
        assert self.bar is not None and self.lock is not None
        while not self.closing.wait(0.5):
            with self.lock:
                self._draw(self.bar)

    def _draw(self, bar: tqdm) -> None:
        share, words = self._status()
        bar.n = max(bar.n, share)
        bar.set_description_str(words)

    def _status(self) -> tuple[float, str]:
        now, done, waiting = time.monotonic(), self.forecast.done, len(self.forecast.estimates)
        passed, left = now - self.began, self.forecast.seconds_left(now)
        words = f"{done} of {done + waiting} jobs in {clock(passed)}"
        return passed / (passed + left), f"{words}, about {clock(left)} left" if waiting else words
