"""Read a simulation job back from its JSON. Only here are the kinds of job told apart by their keys."""

from collections.abc import Mapping
from typing import Any

from spatialpgg.games.registry import game_of
from spatialpgg.lines.jobs import ColumnJob, ThresholdJob
from spatialpgg.lines.scan_plan import ScanPlan
from spatialpgg.products.row_job import RowJob
from spatialpgg.runs.blocks_job import BlocksJob
from spatialpgg.runs.jobs import ReplicatesJob, SimulationJob


def read_job(settings: Mapping[str, Any]) -> SimulationJob:
    """Return the job whose `as_json` gave these settings. Further keys, such as a manifest has, are passed over."""
    if "line" in settings:
        return read_threshold_job(settings)
    if "scan" in settings:
        return ColumnJob(**_of_any_job(settings), scan=ScanPlan.of(settings["scan"]))
    if "seeds_per_block" in settings:
        per_block = settings["seeds_per_block"]
        return BlocksJob(**_of_any_job(settings), **_of_replicates(settings), seeds_per_block=per_block)
    if "swept" in settings:
        return ReplicatesJob(**_of_any_job(settings), **_of_replicates(settings))
    return RowJob(**_of_any_job(settings), **_of_replicates(settings))


def read_threshold_job(settings: Mapping[str, Any]) -> ThresholdJob:
    return ThresholdJob(
        **_of_any_job(settings),
        **_of_replicates(settings),
        scan=ScanPlan.of(settings["scan"]),
        line=settings["line"],
        method=settings["method"],
        reach=settings["reach"],
        points=settings["points"],
    )


def _of_any_job(settings: Mapping[str, Any]) -> dict[str, Any]:
    game = game_of(settings)
    return {
        "game": game,
        "choices": game.choices_in(settings),
        "fixed": settings["fixed"],
        "engine": settings["engine"],
        "first_seed": settings["first_seed"],
    }


def _of_replicates(settings: Mapping[str, Any]) -> dict[str, Any]:
    fields = {name: settings[name] for name in ("seeds", "size", "rounds", "start")}
    fields["snapshots"] = tuple(settings["snapshots"])
    fields["swept"] = {axis: tuple(values) for axis, values in settings.get("swept", {}).items()}
    fields["payoffs"] = settings.get("payoffs", False)
    return fields
