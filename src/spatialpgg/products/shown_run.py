"""Which of several runs a series of snapshots or an animation shows."""

import json
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from spatialpgg.store.job import Job
from spatialpgg.store.tables import as_table


class ShownRun(NamedTuple):
    run: xr.Dataset
    endings: dict[str, int]  # how many seeds ended with each set of survivors; first as the shown one did


def shown_runs(job: Job) -> list[ShownRun]:
    """Return a run for each of the job's tables of verdicts, and let the job's records name their seeds."""
    shown = []
    for path in job.inputs:
        verdicts = job.read(path)
        snapshots = json.loads(verdicts.attrs["parameters"])["snapshots"]
        chosen, endings = chosen_run(as_table(verdicts), snapshots)
        run = job.judged_run(path, chosen["file"])
        for file_name in job.settings.get("graph_files", {}).values():  # a stored run serves studies with other files
            run.attrs["graph_file"] = file_name
        shown.append(ShownRun(run, endings))
    job.settings["seeds_shown"] = [each.run["seed"].item() for each in shown]
    return shown


def chosen_run(runs: pd.DataFrame, snapshots: Sequence[int]) -> tuple[pd.Series, dict[str, int]]:
    """Return the first seed that is still mixed in the most snapshots, and how often each set of survivors occurs.

    A uniform lattice would show nothing. The survivors of the chosen run come first, and then the commonest.
    """
    runs = runs.sort_values("seed")
    uniform_from = runs["burn_in"].where(runs["verdict"] == "absorbed", np.inf)
    mixed_snapshots = np.searchsorted(snapshots, uniform_from)
    chosen = runs.iloc[int(mixed_snapshots.argmax())]

    counts = runs["survivors"].value_counts(sort=False).to_dict()
    names = sorted(counts, key=lambda name: (name != chosen["survivors"], -counts[name]))
    return chosen, {str(name): counts[name] for name in names}
