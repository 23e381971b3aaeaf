"""How a rule calls its stage: python -m spatialpgg.stages.NAME JOB --inputs ... --outputs ..."""

import argparse
import json
import logging
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from spatialpgg.refusal import Refusal

Job = dict[str, Any]


def perform(stage: Callable[[Job, list[Path], list[Path]], None]) -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("job", type=json.loads)
    parser.add_argument("--inputs", type=Path, nargs="*", default=[])
    parser.add_argument("--outputs", type=Path, nargs="+", required=True)
    arguments = parser.parse_args()
    logging.basicConfig(format="%(asctime)s %(message)s")
    logging.getLogger("spatialpgg").setLevel(logging.INFO)
    try:
        stage(arguments.job, arguments.inputs, arguments.outputs)
    except (Refusal, OSError) as error:
        sys.exit(f"error: {error}")
