"""Which of several runs a figure shows, and its pictures as numbers."""

import io
import json
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from spatialpgg.games import game_of
from spatialpgg.store.job import Job
from spatialpgg.store.tables import as_table

RULE = "Each row shows the first seed that is still mixed in the most panels."


class Series(NamedTuple):
    run: xr.Dataset
    outcomes: dict[str, int]  # how many seeds ended with each set of survivors, the shown one first


def shown_runs(job: Job) -> list[Series]:
    """One for each of the job's inputs. Its records are to name their seeds."""
    rows = []
    for path in job.inputs:
        verdicts = job.read(path)
        chosen, counts = chosen_run(as_table(verdicts), json.loads(verdicts.attrs["parameters"])["snapshots"])
        rows.append(Series(job.judged_run(path, chosen["file"]), counts))
    job.settings["seeds_shown"] = [run["seed"].item() for run, _ in rows]
    return rows


def chosen_run(runs: pd.DataFrame, snapshots: Sequence[int]) -> tuple[pd.Series, dict[str, int]]:
    """Return that run, and how often each set of survivors occurs, its own first. A uniform lattice shows nothing."""
    runs = runs.sort_values("seed")
    uniform_from = runs["burn_in"].where(runs["verdict"] == "absorbed", np.inf)
    chosen = runs.iloc[int(np.searchsorted(snapshots, uniform_from).argmax())]
    counts = runs["survivors"].value_counts(sort=False).to_dict()
    names = sorted(counts, key=lambda name: (name != chosen["survivors"], -counts[name]))
    return chosen, {str(name): counts[name] for name in names}


def outcome_counts(rows: Sequence[Series]) -> pd.DataFrame:
    variant = game_of(rows[0].run.attrs).variant.name
    counts = [
        (number, run.attrs[variant], run.attrs["rounds"], survivors, count, sum(outcomes.values()), run.attrs["size"])
        for number, (run, outcomes) in enumerate(rows, start=1)
        for survivors, count in outcomes.items()
    ]
    return pd.DataFrame(counts, columns=["row", variant, "rounds", "survivors", "count", "seeds", "size"])


def lattices_csv(rows: Sequence[Series]) -> bytes:
    """A line for each y of each picture, and a column for each x."""
    text, game = io.BytesIO(), game_of(rows[0].run.attrs)
    sites = (f"x{x}" for x in range(rows[0].run.sizes["x"]))
    text.write(f"row,{game.variant.name},seed,round,y,{','.join(sites)}\n".encode())
    for number, (run, _) in enumerate(rows, start=1):
        for round_ in run["snapshot"].to_numpy():
            picture = f"{number},{run.attrs[game.variant.name]},{run['seed'].item()},{round_}"
            for y, cells in enumerate(game.snapshot(run, round_)):
                text.write(f"{picture},{y},{','.join(map(str, cells.tolist()))}\n".encode())
    return text.getvalue()
