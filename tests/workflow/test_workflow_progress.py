"""A workflow's progress, from the events that Snakemake logs."""

import logging
import re
import sys

import pytest
from snakemake_interface_logger_plugins.common import LogEvent

from spatialpgg.workflow.progress import JobForecast, WorkflowProgress


def test_the_forecast_learns_the_machine_s_pace():
    forecast = JobForecast(dict.fromkeys(range(3), 1000.0))
    forecast.start(0, 0)
    forecast.finish(0, 2000)
    assert forecast.seconds_left(2000) == pytest.approx(4000, rel=0.02)


class Events:
    """Logs as Snakemake does, for three jobs: 1 simulates, 2 draws, and 0 is the target."""

    def __init__(self):
        self.progress = WorkflowProgress()
        self.progress.begin({1: 60.0, 2: 5.0, 0: 5.0}, "account.log")

    def say(self, message="", level=logging.INFO, **details):
        self.progress.handle(logging.makeLogRecord({"msg": message, "levelno": level, **details}))

    def start(self, number, rule, *outputs, logs=(), **resources):
        job = {"jobid": number, "rule_name": rule, "wildcards": {"name": "series"}, "output": outputs}
        self.say(event=LogEvent.JOB_INFO, log=[str(log) for log in logs], resources=resources, **job)

    def carry_out(self, number, rule, *outputs):
        self.start(number, rule, *outputs)
        self.say(event=LogEvent.JOB_FINISHED, job_id=number)

    def give_up(self):
        self.say("WorkflowError:\nAt least one job did not complete successfully.", logging.ERROR)


def error_of(number, log, **aux):
    return {"jobid": number, "rule_name": "", "rule_msg": None, "log": [str(log)], "aux": aux, "indent": False}


def report_three_jobs():
    events = Events()
    events.say("Select jobs to execute...")
    events.say("The disk is nearly full", logging.WARNING)
    events.carry_out(1, "simulate", "manifest.json")
    events.say("Waiting at most 5 seconds for missing files")
    events.carry_out(2, "snapshots_figure", "series.png", "series.pdf", "series.png.json")
    events.carry_out(0, "all")
    events.progress.end()


def test_a_log_gets_each_figure_and_every_message_that_is_not_routine(capsys):
    report_three_jobs()
    assert re.fullmatch(
        r"Snakemake's account of each job goes to account.log\n"
        r"workflow: 0% after [\d:]+, 0 of 3 jobs\n"
        r"The disk is nearly full\n"
        r"Waiting at most 5 seconds for missing files\n"
        r"Ready: series.png\n"
        r"workflow: 100% after [\d:]+, 3 of 3 jobs\n",
        capsys.readouterr().err,
    )


def test_a_log_gets_the_time_left_when_a_line_is_due(capsys, monkeypatch):
    monkeypatch.setattr("spatialpgg.runs.progress.LEAST_LINE_GAP", 0)
    report_three_jobs()
    assert re.search(r"workflow: \d+% after [\d:]+, 1 of 3 jobs, about 00:0\d left\n", capsys.readouterr().err)


def test_no_time_left_is_given_while_a_gpu_plays(capsys, monkeypatch):
    monkeypatch.setattr("spatialpgg.runs.progress.LEAST_LINE_GAP", 0)
    events = Events()
    events.start(1, "simulate_on_gpu", logs=["gpu.log"], gpu=1)
    events.carry_out(2, "snapshots_figure")
    said = capsys.readouterr().err
    assert "progress in gpu.log" in said
    assert said.endswith("1 of 3 jobs, waiting for the GPU\n")
    events.say(event=LogEvent.JOB_FINISHED, job_id=1)
    assert "2 of 3 jobs, about 00:0" in events.progress._status().remark
    events.progress.end()


def test_a_terminal_gets_a_bar_below_the_messages(capsys, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    report_three_jobs()
    visible = [line.rpartition("\r")[2].rstrip() for line in capsys.readouterr().err.split("\n")]
    _, warning, _, figure, bar, _ = visible
    assert warning == "The disk is nearly full"
    assert figure == "Ready: series.png"
    assert re.fullmatch(r"workflow: 100%\|\S+\| after [\d:]+, 3 of 3 jobs", bar)


@pytest.mark.parametrize(
    ("logged", "shown", "recalled"),
    [
        ("run: 5%\nerror: no room\nfor it\n", "says:\n  error: no room\n  for it\n", ": no room"),
        ("run: 5%\nTraceback (last):\n  File\nKeyError: 1\n", "says:\n  Traceback (last):\n", ": KeyError: 1"),
        ("run: 5%\nstopping at round 7\n", "says:\n  run: 5%\n  stopping at round 7\n", ": stopping at round 7"),
        ("", "has failed, and wrote nothing to", ""),
    ],
)
def test_a_failure_shows_its_cause_at_once_and_again_at_the_end(logged, shown, recalled, tmp_path, capsys):
    events = Events()
    events.start(1, "simulate", logs=[tmp_path / "job.log"])
    (tmp_path / "job.log").write_text(logged)
    events.say(event=LogEvent.JOB_ERROR, **error_of(1, tmp_path / "job.log"))
    assert shown in capsys.readouterr().err
    events.give_up()
    assert f"These jobs have failed:\n  simulate series{recalled}\n" in capsys.readouterr().err


def test_of_a_group_the_job_at_fault_is_reported_and_forgotten_if_another_try_succeeds(tmp_path, capsys):
    (tmp_path / "1.log").write_text("error: of an earlier try")
    events = Events()
    events.start(1, "curves_figure", logs=[tmp_path / "1.log"])
    events.start(2, "snapshots_figure", logs=[tmp_path / "2.log"])
    (tmp_path / "2.log").write_text("error: no room")
    members = [error_of(number, tmp_path / f"{number}.log", external_jobid="71") for number in (1, 2)]
    events.say(event=LogEvent.GROUP_ERROR, job_error_info=members)
    for member in members:
        events.say(event=LogEvent.JOB_ERROR, **member | {"indent": True})
    assert re.findall("The job (.*) has failed", capsys.readouterr().err) == [
        "snapshots_figure series (71 on the cluster)"
    ]
    events.carry_out(2, "snapshots_figure")
    events.give_up()
    assert "failed" not in capsys.readouterr().err


def test_a_job_may_end_without_an_announced_start(tmp_path, capsys):
    (tmp_path / "job.log").write_text("error: no room")
    events = Events()
    events.say(event=LogEvent.JOB_FINISHED, job_id=1)
    events.say(event=LogEvent.JOB_ERROR, **error_of(2, tmp_path / "job.log"))
    events.progress.end()
    assert "error: no room" in capsys.readouterr().err


def test_a_job_that_was_killed_is_reported_in_snakemake_s_words(capsys):
    events = Events()
    events.say("CalledProcessError in file:\nCommand 'a' returned non-zero exit status 1.", logging.ERROR)
    events.say("CalledProcessError in file:\nCommand 'b' died with <Signals.SIGKILL: 9>.", logging.ERROR)
    events.progress.end()
    assert re.findall("Command '(.)'", capsys.readouterr().err) == ["b"]
