"""Simulate one column, row of snapshots or condition of an ensemble, link its runs into the study, and list them."""

import math
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from spatialpgg.analysis.outcomes import outcomes
from spatialpgg.analysis.scan import Batch, Stage, look_closely, scan
from spatialpgg.analysis.threshold_values import values_near, wanted_line
from spatialpgg.games import game_of, new_run
from spatialpgg.model.run import Run
from spatialpgg.runs.resuming import OutOfTime, Schedule, fetch
from spatialpgg.store.job import Job
from spatialpgg.store.run_store import RunStore
from spatialpgg.store.sidecar import write_listing
from spatialpgg.workflow import legs

Settings = dict[str, Any]
Fetch = Callable[[Run], xr.Dataset]
Made = list[tuple[Run, str]]  # the runs of one stage, with their digests


def simulate(job: Job, checkpoint_seconds: float, leg: Path | None = None, minutes: float = math.inf) -> None:
    """A job that starts again finds its way back through the store."""
    (manifest,) = job.outputs
    store, schedule = RunStore(copies=manifest.parent), Schedule(checkpoint_seconds, legs.deadline(minutes))
    try:
        stages, close = _runs(job.settings, partial(fetch, store, schedule=schedule))
    except OutOfTime:
        stages, close = [], []
    if leg:
        legs.leave_note(leg, finished=bool(stages))
        return
    links = [{store.link(run, manifest.parent): digest for run, digest in stage} for stage in (*stages, close)]
    job.digests.update(item for stage in links for item in stage.items())
    for path in set(manifest.parent.glob("*.nc")) - set(job.digests):
        path.unlink()  # from an earlier config; the store keeps it
    *files, of_close_look = ([path.name for path in stage] for stage in links)
    found = {"files_by_stage": files} | ({"close_look": of_close_look} if close else {})
    write_listing(job.record("manifest", manifest, **found), manifest)
    legs.forget(manifest)


def _runs(job: Settings, fetch: Fetch) -> tuple[list[Made], Made]:
    """Those of each stage, and those of a close look at the lines of a phase diagram."""
    if "scan" not in job:
        return [_replicates(job, fetch)], []
    if "line" not in job:
        return _scan(job, fetch)[:2]
    game, axis, (stages, _, last) = game_of(job), job["scan"]["axis"], _scan(job | {"engine": "lanes"}, fetch)
    line = wanted_line(game, last, axis, job["line"])[1]
    values = values_near(game, line, job["method"], job["reach"], job["points"]) if line else ()
    return [*stages, _replicates(job | {"swept": {axis: values}}, fetch) if values else []], []


def _shared(job: Settings) -> Settings:
    return job["fixed"] | {key: job[key] for key in ("engine", *game_of(job).choices)}


def _scan(job: Settings, fetch: Fetch) -> tuple[list[Made], Made, pd.DataFrame]:
    """Also returns the outcomes of the last stage."""
    keys, made, judged = job["scan"], dict[Batch, tuple[Run, str]](), dict[Batch, pd.DataFrame]()

    def play(batch: Batch) -> pd.DataFrame:
        if batch not in made:
            size, rounds, seeds, _ = batch.stage
            values = {keys["axis"]: batch.values, "seed": tuple(range(job["first_seed"], job["first_seed"] + seeds))}
            dataset = fetch(run := new_run(**_shared(job) | values, size=size, rounds=rounds, start=batch.start))
            made[batch], judged[batch] = (run, dataset.attrs["digest"]), outcomes(dataset)
        return judged[batch]

    stages = [Stage(**stage) for stage in keys["stages"]]
    played = scan(game_of(job), play, keys["axis"], tuple(keys["range"]), stages, keys["error"], keys["most_rounds"])
    last = pd.concat([judged[batch] for batch in played[-1]], ignore_index=True)
    close = list[Batch]()
    if "line" not in job:
        close = look_closely(game_of(job), play, keys["axis"], played, stages[-1], keys["most_rounds"])
    return [[made[batch] for batch in stage] for stage in played], [made[batch] for batch in close], last


def _replicates(job: Settings, fetch: Fetch) -> Made:
    """A file for each seed, so that asking for more seeds keeps the ones there are."""
    settings = _shared(job) | {key: job[key] for key in ("size", "rounds", "start")}
    settings |= {axis: tuple(values) for axis, values in job.get("swept", {}).items()}
    seeds = range(job["first_seed"], job["first_seed"] + job["seeds"])
    runs = [new_run(**settings, snapshots=tuple(job["snapshots"]), seed=seed) for seed in seeds]
    return [(run, fetch(run).attrs["digest"]) for run in runs]
