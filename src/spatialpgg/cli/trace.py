"""spatialpgg trace: from a result back to what made it."""

import argparse
import json

from spatialpgg.cli.flags import AXES, Commands, add_choice_of_runs, add_command, chosen_runs
from spatialpgg.inputs.paths import entered


def add_to(commands: Commands) -> None:
    parser = add_command(
        commands,
        trace,
        summary="follow a figure, table or run file back to its runs and parameters",
        examples=["results/paper/figure1.png", "results/paper/figure1.png --alpha 0.5 --delta 2"],
        notes="The exit status is 1 if a file behind FILE has changed, or is missing from its study.",
    )
    parser.add_argument("file", type=entered, metavar="FILE", help="a figure, table or run file")
    parser.add_argument("--json", action="store_true", help="print every record and verdict, as JSON")
    parser.add_argument("--study", type=entered, metavar="DIR", help="the folder that FILE was copied from")
    add_choice_of_runs(parser, AXES)


def trace(given: argparse.Namespace) -> int:
    from spatialpgg.audit.trace import is_broken, trace
    from spatialpgg.audit.trace_text import summary
    from spatialpgg.provenance.record import interpreting

    with interpreting(given.file):
        chain = trace(given.file, chosen_runs(given), given.study)
        if given.json:
            print(json.dumps(chain, indent=1))
        else:
            print("\n".join(summary(chain)))
    return 1 if is_broken(chain) else 0
