"""A workflow's progress, from the events that Snakemake logs."""

import logging
import re
import sys

import pytest
from snakemake_interface_logger_plugins.common import LogEvent

from spatialpgg.workflow.progress import JobForecast, LogHandler


def test_the_forecast_learns_the_machine_s_pace():
    forecast = JobForecast(dict.fromkeys(range(3), 1000.0))
    forecast.start(0, 0)
    forecast.finish(0, 2000)
    assert forecast.seconds_left(2000) == pytest.approx(4000, rel=0.02)


def report_two_jobs():
    handler = LogHandler(common_settings=None, settings=None)

    def emit(message="", level=logging.INFO, **details):
        handler.handle(logging.makeLogRecord({"msg": message, "levelno": level, **details}))

    emit(event=LogEvent.WORKFLOW_STARTED)
    emit(estimates={1: 60.0, 0: 10.0})
    emit("Select jobs to execute...")
    emit(event=LogEvent.JOB_INFO, jobid=1, rule_name="simulate", wildcards={"product": "series"}, rule_msg=None)
    emit("The disk is nearly full", logging.WARNING)
    emit(event=LogEvent.JOB_FINISHED, job_id=1)
    emit(event=LogEvent.JOB_INFO, jobid=0, rule_name="all", wildcards={}, rule_msg="See results/tiny")
    emit(event=LogEvent.JOB_FINISHED, job_id=0)
    handler.close()


def test_a_log_gets_a_line_for_each_job_and_every_warning(capsys):
    report_two_jobs()
    assert re.fullmatch(
        r"workflow: \d+% after [\d:]+, 0 of 2 jobs, about 01:10 left\n"
        r"The disk is nearly full\n"
        r"workflow: \d+% after [\d:]+, 1 of 2 jobs, about [\d:]+ left: simulate series\n"
        r"workflow: 100% after [\d:]+, 2 of 2 jobs\n"
        r"See results/tiny\n",
        capsys.readouterr().err,
    )


def test_a_terminal_gets_a_bar_below_the_warnings(capsys, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    report_two_jobs()
    visible = [line.rpartition("\r")[2].rstrip() for line in capsys.readouterr().err.split("\n")]
    warning, bar, target, _ = visible
    assert warning == "The disk is nearly full"
    assert re.fullmatch(r"workflow: 100%\|\S+\| after [\d:]+, 2 of 2 jobs", bar)
    assert target == "See results/tiny"
