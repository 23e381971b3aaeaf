"""The commands on a study's page, each with what it does. All are typed in the page's own folder."""

import shlex
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from spatialpgg.games import attachments
from spatialpgg.store.files import STUDY
from spatialpgg.study.page_runs import in_words, settings_of
from spatialpgg.study.plan import Plan


class Command(NamedTuple):
    does: str  # a sentence without its full stop
    line: str


def verify_command() -> Command:
    return Command("Check that no file in this folder is missing or has changed", _line("verify", "."))


def trace_command(file: str, has_runs: bool) -> Command:
    if has_runs:
        return Command(f"Follow {file} back to its runs, and check every file on the way", _line("trace", file))
    return Command(f"Show the settings of {file}, and the files that it was made from", _line("trace", file))


def replay_shown_commands(study: Path, runs: Sequence[str]) -> list[Command]:
    """Return a command for the run in each row of a picture."""
    commands = []
    for number, run in enumerate(runs, start=1):
        which = f"the run in row {number}" if len(runs) > 1 else "the run in the picture"
        commands.append(_replay_command(study, run, which))
    return commands


def replay_example_command(study: Path, run: str, count: int) -> Command:
    """Return the command for one of the `count` run files behind a chart."""
    return _replay_command(study, run, f"one of its {count} run files" if count > 1 else "its run file")


def remake_file_command(plan: Plan, file: str) -> Command:
    """Return the command that makes a file which a publication leaves out."""
    does = f"Simulate what {file} needs, and write it, with its tables and runs, to {folder_of_rerun(plan)}"
    return Command(does, _workflow_line(plan, [f"{plan.folder}/{file}"]))


def remake_study_command(plan: Plan, targets: Iterable[str]) -> Command:
    does = f"Simulate the whole study again on two cores, and write the results to {folder_of_rerun(plan)}"
    return Command(does, _workflow_line(plan, dict.fromkeys(targets)))


def folder_of_rerun(plan: Plan) -> str:
    return f"{_directory_of_rerun(plan)}/{plan.folder}"


def _directory_of_rerun(plan: Plan) -> str:
    """It lies outside the page's folder, which so stays as it is, and it has a run store of its own."""
    return f"../{plan.study.name}-again"


def _workflow_line(plan: Plan, targets: Iterable[str]) -> str:
    return _line("workflow", STUDY, *targets, "--directory", _directory_of_rerun(plan), "--cores", "2")


def _replay_command(study: Path, run: str, which: str) -> Command:
    settings = settings_of(study / run)
    does = f"Simulate {which} again, and compare every value"
    if settings:
        does += f" ({in_words(settings)})"
    rules = attachments.name_in("game", settings.get("game"))
    if rules is None:
        return Command(does, _line("replay", run))
    return Command(
        f"{does}. This runs the study's Python file", _line("replay", run, "--game", attachments.file_of(rules))
    )


def _line(*words: str) -> str:
    return shlex.join(["spatialpgg", *words])
