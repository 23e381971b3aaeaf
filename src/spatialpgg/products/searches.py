"""From the settings of a simulation job, as its file and its record hold them, to its search."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from spatialpgg.lines.scan import ScanPlan
from spatialpgg.lines.search import LineSearch
from spatialpgg.lines.threshold_search import ThresholdSearch
from spatialpgg.runs.replicates import Replicates
from spatialpgg.runs.search import Search
from spatialpgg.runs.setup import Setup


def search_of(job: Mapping[str, Any], folder: Path) -> Search:
    """`folder` is the study's."""
    setup = Setup.of(job, folder)
    if "scan" not in job:
        return _replicates(job, setup)
    plan = ScanPlan.of(job["scan"])
    if "line" not in job:
        return LineSearch(setup, plan)
    scan = LineSearch(replace(setup, engine=setup.game.default_engine), plan)
    return ThresholdSearch(scan, _replicates(job, setup), job["line"], job["method"], job["reach"], job["points"])


def _replicates(job: Mapping[str, Any], setup: Setup) -> Replicates:
    swept = {axis: tuple(values) for axis, values in job.get("swept", {}).items()}
    return Replicates(setup, swept, job["seeds"], job["size"], job["rounds"], job["start"], tuple(job["snapshots"]))
