"""A checkout whose simulations stand still partway until a test lets them go, so that no fault depends on timing."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from functools import partial

import yaml
from conftest import Checkout, tiny_study

NEVER_TAKES = 600  # seconds; only so that a hang is a failure
HELD_AT = 7  # the round
MERGING = "    merged = merge_runs(runs)\n"
GATE = f"""
    looks = []

    def pause() -> bool:
        looks.append(None)
        while HAS_SNAPSHOTS and len(looks) == {HELD_AT + 1} and Path("gate").exists():
            Path(f"held-{{__import__('os').getpid()}}").touch()
            if signals.requested():
                time.sleep(2)  # as long as a large run takes to save
                break
            time.sleep(0.05)
"""


def wait_until(condition, *processes):
    give_up = time.monotonic() + NEVER_TAKES
    while not condition():
        assert all(process.poll() is None for process in processes), "a process has ended too early"
        assert time.monotonic() < give_up
        time.sleep(0.1)


def digests(checkout, name="tiny"):
    """Of all results but the page, which names the commit of its checkout."""
    listed = json.loads((checkout.folder / "results" / name / "digests.json").read_text())["inputs"]
    del listed["index.html"]
    return listed


def short_series(rounds=2):
    """One run. With no time to work in, each leg of a chain plays one round of it, round 0 included."""
    series = tiny_study()["products"][1]
    series["rows"] = [{"punishment": "adaptive", "snapshots": [0], "rounds": rounds, "seeds": 1}]
    return tiny_study(products=[series])


def hurried(folder):
    checkout = Checkout(folder)
    checkout.edit("workflow/job_chain.py", "RESERVE_SECONDS = 30", "RESERVE_SECONDS = 1e9")
    return checkout


class Gated(Checkout):
    """The first run of a snapshot series waits at the gate, until it is opened or a signal comes."""

    def __init__(self, folder):
        super().__init__(folder)
        self.edit("runs/resuming.py", "WORK_PER_SAVE = 20", "WORK_PER_SAVE = 0")
        self.edit("runs/resuming.py", MERGING, f"{MERGING}    globals().update(HAS_SNAPSHOTS=merged.snapshots)\n")
        self.edit("runs/resuming.py", "\n    def pause() -> bool:\n", GATE)
        (folder / "gate").touch()

    def held(self):
        return [int(path.name.removeprefix("held-")) for path in self.folder.glob("held-*")]

    def open_gate(self):
        (self.folder / "gate").unlink(missing_ok=True)

    def series_log(self):
        return (self.folder / "results/tiny/logs/simulate/series/row1.log").read_text()

    @contextmanager
    def running(self, study, *options):
        """Snakemake in the background, in a process group of its own, as a shell would start it."""
        (self.folder / "study.yaml").write_text(yaml.safe_dump(study))
        call = [sys.executable, "-m", "snakemake", "--configfile", "study.yaml", *options]
        hear_ctrl_c = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # tests started with & inherit deafness
        with subprocess.Popen(
            call, cwd=self.folder, env=self.environment(), start_new_session=True, preexec_fn=hear_ctrl_c
        ) as process:
            try:
                yield process
            finally:
                with suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)
