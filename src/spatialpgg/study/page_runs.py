"""The lists of runs on a study's page. Each run is named by its parameters and seeds, as its own file records them."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from spatialpgg.errors import Damaged
from spatialpgg.store import netcdf
from spatialpgg.study.plan import MANIFEST, VERDICTS

MOST_FOLDERS = 200  # of one product; its manifests name every run
MOST_RUNS = 40  # of one folder
UNTOLD = ("game", "snapshots", "mean_of_all_rounds")  # settings that are too long for a list, or that change no bit


@dataclass(frozen=True)
class RunFile:
    path: str
    label: str  # what tells it from the others in its folder


@dataclass(frozen=True)
class RunFolder:
    """The files of one simulation job."""

    label: str  # what its runs share
    manifest: str
    endings: str | None  # the table that says how each run ended
    runs: list[RunFile]
    unlisted: int  # how many more it has


@dataclass(frozen=True)
class RunList:
    """The run files of one product."""

    folders: list[RunFolder]
    count: int
    has_more_folders: bool


def runs_by_product(paths: Collection[str]) -> dict[str, dict[str, list[str]]]:
    """Sort run files by their product and their job. Each lies in runs/PRODUCT/PART/."""
    runs: defaultdict[str, defaultdict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for path in sorted(paths):
        if is_run_file(path):
            product, part = path.split("/")[1:3]
            runs[product][part].append(path)
    return {product: dict(parts) for product, parts in runs.items()}


def is_run_file(path: str) -> bool:
    return path.startswith("runs/") and path.endswith(".nc")


def list_runs(study: Path, product: str, parts: Mapping[str, list[str]], present: Collection[str]) -> RunList:
    """Describe the runs of a product. `parts` has the files of each of its jobs."""
    folders = []
    for part, paths in list(parts.items())[:MOST_FOLDERS]:
        settings = {path: settings_of(study / path) for path in paths[:MOST_RUNS]}
        shared = _shared_settings(list(settings.values()))
        runs = []
        for path in sorted(settings, key=lambda path: _place_in_list(settings[path])):
            own = {key: value for key, value in settings[path].items() if key not in shared}
            runs.append(RunFile(path, in_words(own) or Path(path).name))

        endings = VERDICTS.format(name=product, part=part)
        folder = RunFolder(
            label=in_words(shared) or part,
            manifest=MANIFEST.format(name=product, part=part),
            endings=endings if endings in present else None,
            runs=runs,
            unlisted=len(paths) - len(runs),
        )
        folders.append(folder)
    count = sum(len(paths) for paths in parts.values())
    return RunList(folders, count, has_more_folders=len(parts) > MOST_FOLDERS)


def settings_of(run: Path) -> dict[str, Any]:
    """Return what a run file records of its run, or nothing if it is damaged. Finding faults is left to `verify`."""
    try:
        return netcdf.read_record(run)["parameters"]
    except Damaged:
        return {}


def in_words(settings: Mapping[str, Any]) -> str:
    """Return settings under the names of their keys, as in "r = 3.7 to 3.8 (11 values), size = 80, seeds 5 to 8"."""
    words = []
    for key, value in settings.items():
        if key not in (*UNTOLD, "seed"):
            words.append(f"{key} = {_values_in_words(_as_list(value))}")
    if "seed" in settings:
        words.append(_seeds_in_words(_as_list(settings["seed"])))
    return ", ".join(words)


def _values_in_words(values: list[Any]) -> str:
    if len(values) > 2:
        return f"{_spelled(min(values))} to {_spelled(max(values))} ({len(values)} values)"
    return " and ".join(_spelled(value) for value in values)


def _seeds_in_words(seeds: list[int]) -> str:
    """The seeds of a study's batch follow each other."""
    if len(seeds) == 1:
        return f"seed {seeds[0]}"
    return f"seeds {min(seeds)} to {max(seeds)}"


def _spelled(value: Any) -> str:
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _shared_settings(runs: list[dict[str, Any]]) -> dict[str, Any]:
    """Return the settings in which all these runs agree. Each keeps its own seed."""
    first, *others = runs
    shared = {}
    for key, value in first.items():
        if key != "seed" and all(other.get(key) == value for other in others):
            shared[key] = value
    return shared


def _place_in_list(settings: Mapping[str, Any]) -> list[list[int]]:
    return [_as_list(settings.get(key, 0)) for key in ("size", "rounds", "seed")]
