"""The command line. Each command imports what it needs when it runs, so that --help is quick."""

import argparse
import io
import logging
import os
import sys
from collections.abc import Sequence

from spatialpgg import Refusal, __version__
from spatialpgg.cli import audit, estimate, show, simulate, workflow
from spatialpgg.runs import signals


def main(arguments: Sequence[str] | None = None) -> int:
    """Returns 0 for success, 1 if a check failed, and 2 if the command could not be carried out."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a file's name may be in any encoding
    parser = argparse.ArgumentParser(
        prog="spatialpgg", description="Simulate the spatial public goods game with punishment, and audit the results."
    )
    parser.add_argument("--version", action="version", version=f"spatialpgg {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    workflow.add_commands(commands)
    simulate.add_commands(commands)
    show.add_commands(commands)
    estimate.add_commands(commands)
    audit.add_commands(commands)
    given = parser.parse_args(arguments)
    logging.basicConfig(format="%(message)s")
    logging.getLogger("spatialpgg").setLevel(logging.INFO)
    try:
        with signals.listening():
            return given.command(given)
    except BrokenPipeError:  # as after `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except (Refusal, OSError, OverflowError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except (MemoryError, ImportError, RuntimeError) as error:  # without room, no library loads and no thread starts
        print(f"error: {error!r}. Too little memory can cause this.", file=sys.stderr)
        return 2
    except signals.Stopped as stop:
        return stop.status
