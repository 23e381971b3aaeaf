"""From the words of a job's command to its exit status."""

import argparse
import json
import logging
import pkgutil
import sys
from pathlib import Path

from spatialpgg.errors import Refusal
from spatialpgg.runs import signals
from spatialpgg.store.job import Job


def carry_out(words: list[str]) -> int:
    """The flags are for simulations, and change no result."""
    parser = argparse.ArgumentParser(argument_default=argparse.SUPPRESS)
    parser.add_argument("file", type=Path)
    parser.add_argument("--checkpoint-seconds", type=float)
    parser.add_argument("--leg", type=Path, help="stop after --minutes, and leave this note in place of the manifest")
    parser.add_argument("--minutes", type=float)
    flags = vars(parser.parse_args(words))
    logging.basicConfig(format="%(asctime)s %(message)s")
    logging.getLogger("spatialpgg").setLevel(logging.INFO)
    try:
        with signals.listening():
            described = json.loads(flags.pop("file").read_bytes())
            files = {key: list(map(Path, described["job"][key])) for key in ("inputs", "outputs")}
            pkgutil.resolve_name(described["function"])(Job(**described["job"] | files), **flags)
    except signals.Stopped as stop:
        print(stop, file=sys.stderr)
        return stop.status
    except (Refusal, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    return 0
