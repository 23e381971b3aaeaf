"""The progress of a workflow, in place of Snakemake's account of every job. That still goes to .snakemake/log/."""

import json
import logging
import math
import sys
import threading
import time
from typing import Any

from tqdm import tqdm

from spatialpgg import cost

OTHER_JOB_SECONDS = 2.0  # of any job but a simulation
PRIOR_SECONDS = 20.0  # of work that is taken to have gone as estimated, so that one quick job misleads less
LEAST_LEFT = 0.1  # of a job that is overdue, as a share of the time it has run
NEWS = ("Nothing to be done", "Terminating processes", "Will exit after", "Trying to restart", "Waiting at most")


class JobForecast:
    """The time that jobs will still take: their estimates, scaled by how long the finished ones really took."""

    def __init__(self) -> None:
        self.estimates: dict[int, float] = {}  # seconds, of each unfinished job
        self.starts: dict[int, float] = {}
        self.done = self.at_once = 0
        self.estimated = self.taken = PRIOR_SECONDS

    def start(self, job: int, now: float) -> None:
        self.starts[job] = now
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


class JobDisplay(logging.Handler):
    """A bar on a terminal, and else a line for each finished job. Warnings and errors go on to Snakemake's handler."""

    def __init__(self, console: logging.Handler, dag: Any) -> None:
        super().__init__()
        self.console, self.dag = console, dag
        self.forecast, self.began = JobForecast(), time.monotonic()
        self.names: dict[int, str] = {}
        self.bar: tqdm | None = None
        self.failed = False
        self.closing = threading.Event()

    def emit(self, record: logging.LogRecord) -> None:
        event, about = getattr(record, "event", None), vars(record)
        self.failed |= record.levelno >= logging.ERROR
        if event == "run_info":
            self._begin()
        elif event == "job_info":
            self._start(about)
        elif event == "job_finished":
            self._finish(about["job_id"])
        elif record.levelno >= logging.WARNING or self._is_news(str(record.msg)):
            self.forecast.starts.pop(about.get("jobid", -1), None)
            with tqdm.external_write_mode(sys.stderr):
                self.console.handle(record)

    def close(self) -> None:
        self.closing.set()
        if self.bar is not None:
            self.bar.close()
        super().close()

    def _is_news(self, message: str) -> bool:
        return message.startswith(NEWS) or (self.failed and message.startswith("Complete log"))

    def _begin(self) -> None:
        self._take_stock()
        if not sys.stderr.isatty():
            tqdm.write(f"{len(self.forecast.estimates)} jobs to run", sys.stderr)
            return
        self.bar = tqdm(total=1, bar_format="{percentage:3.0f}%|{bar}| {desc}", dynamic_ncols=True, file=sys.stderr)
        threading.Thread(target=self._tick, daemon=True).start()

    def _take_stock(self) -> None:
        self.forecast.estimates = {job.jobid: _seconds(job) for job in self.dag().needrun_jobs()}

    def _start(self, about: dict[str, Any]) -> None:
        if about["jobid"] not in self.forecast.estimates:  # a chain has got another leg
            self._take_stock()
        self.forecast.start(about["jobid"], time.monotonic())
        self.names[about["jobid"]] = about["rule_msg"] or " ".join([about["rule_name"], *about["wildcards"].values()])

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
        words = f"{done} of {done + waiting} jobs in {tqdm.format_interval(passed)}"
        return passed / (passed + left), f"{words}, about {_roughly(left)} left" if waiting else words


def follow_snakemake() -> None:
    """Take over its console once it sets out to run jobs. All else, such as --summary or --report, prints as usual."""
    import snakemake.workflow
    from snakemake.logging import ColorizingTextHandler, logger

    def take_over(record: logging.LogRecord) -> bool:
        if getattr(record, "event", None) == "workflow_started":
            for console in [each for each in logger.handlers if isinstance(each, ColorizingTextHandler)]:
                logger.removeHandler(console)
                # No event lists the jobs that are to come, so the graph is read as a Snakefile would read it.
                logger.addHandler(JobDisplay(console, lambda: vars(snakemake.workflow)["workflow"].dag))
        return not str(record.msg).startswith("Config file ")  # that the paper's is extended by the user's

    logger.addFilter(take_over)


def _seconds(job: Any) -> float:
    if job.rule.name == "simulate":
        return cost.simulation(json.loads(job.params.job)).seconds
    if job.rule.name == "leg":
        return 60.0 * job.resources.runtime
    return OTHER_JOB_SECONDS


def _roughly(seconds: float) -> str:
    if seconds < 90:
        return f"{5 * math.ceil(seconds / 5)} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"
