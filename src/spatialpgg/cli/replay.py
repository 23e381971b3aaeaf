"""spatialpgg replay: whether a run file holds what its own settings give."""

import argparse

from spatialpgg.cli.flags import Commands, add_choice_of_runs, add_command, add_run_options, chosen_runs
from spatialpgg.games.registry import ENGINE_NAMES
from spatialpgg.inputs.paths import entered


def add_to(commands: Commands) -> None:
    parser = add_command(
        commands,
        replay,
        summary="simulate a run again from its file alone, and compare every value",
        examples=["sweep.nc --cores 4", "sweep.nc --r 3.8 --seed 1 --engine reference"],
        notes="The exit status is 1 if a value differs.",
    )
    parser.add_argument("file", type=entered, metavar="RUN.nc", help="a run file")
    parser.add_argument("--engine", choices=ENGINE_NAMES, help="by default the one that made it")
    parser.add_argument(
        "--game", type=entered, metavar="RULES.py", help="the Python file of a game that has one; it is run"
    )
    parser.add_argument("--lane", type=int, metavar="N", help="replay only this run of a batch, counted from 0")
    add_choice_of_runs(parser)
    add_run_options(parser)


def replay(given: argparse.Namespace) -> int:
    from spatialpgg.audit.replay import replay
    from spatialpgg.runs.progress import display_for
    from spatialpgg.runs.request import checked_options

    options = checked_options(given.cores, given.progress)
    display = display_for("replaying", options.progress)
    result = replay(given.file, given.engine, given.lane, chosen_runs(given), options.cores, display, given.game)
    if result.difference is None:
        noun = "run" if result.runs == 1 else "runs"
        print(f"identical: {result.runs} {noun} on the {result.engine} engine")
        return 0
    print(f"DIFFERS: {result.difference}")
    if result.explanation:
        print(result.explanation)
    return 1
