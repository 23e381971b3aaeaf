"""The command line, with a module for each command. Each imports what it needs when it runs, so --help is quick."""

import argparse
import io
import logging
import os
import sys
from collections.abc import Sequence

from spatialpgg import Refusal, __version__
from spatialpgg.cli import copy, estimate, publish, replay, show, simulate, trace, verify, workflow
from spatialpgg.runs import signals

COMMANDS = (workflow, copy, simulate, show, estimate, trace, verify, replay, publish)  # in the order of --help
NOT_CARRIED_OUT = 2
BROKEN_PIPE = 141  # the status that a shell gives to a death by SIGPIPE


def main(arguments: Sequence[str] | None = None) -> int:
    """Carry out a command. Return 0 for success, 1 if a check failed, and 2 if it could not be carried out."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a file's name may be in any encoding
    given = _parser().parse_args(arguments)
    logging.basicConfig(format="%(message)s")
    logging.getLogger("spatialpgg").setLevel(logging.INFO)
    try:
        with signals.listening():
            return given.command(given)
    except BrokenPipeError:  # as after `| head`
        nowhere = os.open(os.devnull, os.O_WRONLY)
        os.dup2(nowhere, sys.stdout.fileno())  # or Python's last flush would fail again
        return BROKEN_PIPE
    except (Refusal, OSError, OverflowError) as error:
        print(f"error: {error}", file=sys.stderr)
        return NOT_CARRIED_OUT
    except (MemoryError, ImportError, RuntimeError) as error:  # without room, no library loads and no thread starts
        print(f"error: {error!r}. Too little memory can cause this.", file=sys.stderr)
        return NOT_CARRIED_OUT
    except signals.Stopped as stop:
        return stop.status


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="spatialpgg", description="Simulate the spatial public goods game with punishment, and audit the results."
    )
    parser.add_argument("--version", action="version", version=f"spatialpgg {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in COMMANDS:
        module.add_to(commands)
    return parser
