"""How a rule calls its stage: python -m spatialpgg.stages.NAME JOB --inputs ... --outputs ..."""

import argparse
import json
import logging
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from spatialpgg import stopping
from spatialpgg.refusal import Refusal

Job = dict[str, Any]


def perform(stage: Callable[..., None], **options: Callable[[str], Any]) -> None:
    """`options` are the types of further flags. They reach the stage as keywords, and must not change its output."""
    parser = argparse.ArgumentParser()
    parser.add_argument("job", type=json.loads)
    parser.add_argument("--inputs", type=Path, nargs="*", default=[])
    parser.add_argument("--outputs", type=Path, nargs="+", required=True)
    for name, kind in options.items():
        parser.add_argument(f"--{name.replace('_', '-')}", type=kind, default=argparse.SUPPRESS)
    arguments = vars(parser.parse_args())
    logging.basicConfig(format="%(asctime)s %(message)s")
    logging.getLogger("spatialpgg").setLevel(logging.INFO)
    try:
        with stopping.listening():
            stage(arguments.pop("job"), arguments.pop("inputs"), arguments.pop("outputs"), **arguments)
    except stopping.Stopped as stop:
        print(stop, file=sys.stderr)
        sys.exit(stop.status)
    except (Refusal, OSError) as error:
        sys.exit(f"error: {error}")
