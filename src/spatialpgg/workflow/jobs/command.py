"""From the words of a job's command to its exit status."""

import argparse
import json
import logging
import pkgutil
import sys
from collections.abc import Callable
from pathlib import Path

from spatialpgg.errors import Refusal
from spatialpgg.runs import signals
from spatialpgg.store.job import Job


def carry_out(words: list[str]) -> int:
    flags = vars(_parser().parse_args(words))
    job_file = flags.pop("file")
    logging.basicConfig(format="%(asctime)s %(message)s")
    logging.getLogger("spatialpgg").setLevel(logging.INFO)
    try:
        with signals.listening():
            function, job = _read_job_file(job_file)
            function(job, **flags)
    except signals.Stopped as stop:
        print(stop, file=sys.stderr)
        return stop.status
    except (Refusal, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    return 0


def _parser() -> argparse.ArgumentParser:
    """Return the parser of a job's command. Its flags are for simulations, and change no result."""
    parser = argparse.ArgumentParser(argument_default=argparse.SUPPRESS)
    parser.add_argument("file", type=Path)
    parser.add_argument("--checkpoint-seconds", type=float)
    parser.add_argument("--leg", type=Path, help="stop after --minutes, and leave this note in place of the manifest")
    parser.add_argument("--minutes", type=float)
    return parser


def _read_job_file(path: Path) -> tuple[Callable[..., None], Job]:
    """Return the function that carries out a job, and the job."""
    content = json.loads(path.read_bytes())
    fields = content["job"]
    job = Job(
        stage=fields["stage"],
        code=fields["code"],
        job_digest=fields["job_digest"],
        settings=fields["settings"],
        inputs=[Path(name) for name in fields["inputs"]],
        outputs=[Path(name) for name in fields["outputs"]],
    )
    return pkgutil.resolve_name(content["function"]), job
