"""Simulate one column, row of snapshots or condition of an ensemble, link its runs into the study, and list them."""

import math
from pathlib import Path
from typing import Any

import pandas as pd

from spatialpgg import chain
from spatialpgg.analysis.closing_in import values_near, wanted_line
from spatialpgg.analysis.outcomes import outcomes
from spatialpgg.analysis.refinement import Batch, Stage, scan
from spatialpgg.finished import STORE
from spatialpgg.model.parameters import Run
from spatialpgg.resuming import Pace
from spatialpgg.run_store import RunStore
from spatialpgg.stages.job import Job, perform
from spatialpgg.store.record import new_record, relative_to
from spatialpgg.store.sidecar import write_listing

STAGE = "spatialpgg.stages.simulate"


def simulate(job: Job, _inputs: list[Path], outputs: list[Path], checkpoint_seconds: float = math.inf) -> None:
    (manifest,) = outputs
    store = RunStore(STORE, Pace(checkpoint_seconds))
    stages = runs_of(job, store)
    links = [{store.link(run, manifest.parent): digest for run, digest in stage} for stage in stages]
    wanted = {path: digest for stage in links for path, digest in stage.items()}
    for path in set(manifest.parent.glob("*.nc")) - set(wanted):
        path.unlink()  # from an earlier config; the store keeps it
    parameters = job | {"files_by_stage": [[path.name for path in stage] for stage in links]}
    write_listing(new_record("manifest", STAGE, parameters, relative_to(manifest, wanted)), manifest)
    chain.forget(manifest)


def runs_of(job: Job, store: RunStore) -> list[list[tuple[Run, str]]]:
    """The runs of each stage, with their digests. A job that starts again finds its way back through the store."""
    if "scan" not in job:
        return [_replicates(job, store)]
    if "line" not in job:
        return _scan(job, store)[0]
    stages, last = _scan(job | {"engine": "lanes"}, store)
    line = wanted_line(last, job["scan"]["axis"], job["line"])[1]
    values = values_near(line, job["method"], job["reach"], job["points"]) if line else ()
    return [*stages, _replicates(job | {"swept": {job["scan"]["axis"]: values}}, store) if values else []]


def _shared(job: Job) -> dict[str, Any]:
    return job["fixed"] | {key: job[key] for key in ("punishment", "engine", "reading")}


def _scan(job: Job, store: RunStore) -> tuple[list[list[tuple[Run, str]]], pd.DataFrame]:
    """Also returns the outcomes of the last stage."""
    settings = job["scan"]
    made: dict[Batch, tuple[Run, str]] = {}
    judged: dict[Batch, pd.DataFrame] = {}

    def play(batch: Batch) -> pd.DataFrame:
        if batch not in made:
            size, rounds, seeds, _ = batch.stage
            seed = tuple(range(job["first_seed"], job["first_seed"] + seeds))
            values: Job = _shared(job) | {settings["axis"]: batch.values}
            run = Run(**values, size=size, rounds=rounds, seed=seed, start="slab")
            dataset = store.fetch(run)
            made[batch], judged[batch] = (run, dataset.attrs["digest"]), outcomes(dataset)
        return judged[batch]

    stages = [Stage(**stage) for stage in settings["stages"]]
    played = scan(play, settings["axis"], tuple(settings["range"]), stages, settings["error"], settings["most_rounds"])
    last = pd.concat([judged[batch] for batch in played[-1]], ignore_index=True)
    return [[made[batch] for batch in stage] for stage in played], last


def _replicates(job: Job, store: RunStore) -> list[tuple[Run, str]]:
    """A file for each seed, so that asking for more seeds keeps the ones there are."""
    settings = _shared(job) | {key: job[key] for key in ("size", "rounds", "start")}
    settings |= {axis: tuple(values) for axis, values in job.get("swept", {}).items()}
    seeds = range(job["first_seed"], job["first_seed"] + job["seeds"])
    runs = [Run(**settings, snapshots=tuple(job["snapshots"]), seed=seed) for seed in seeds]
    return [(run, store.fetch(run).attrs["digest"]) for run in runs]


if __name__ == "__main__":
    perform(simulate, checkpoint_seconds=float)
