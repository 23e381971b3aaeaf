"""Which of several runs a figure shows, and its pictures as numbers."""

import io
import json
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from spatialpgg.games.registry import game_of
from spatialpgg.games.rules.definition import trait_dims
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
        run = job.judged_run(path, chosen["file"])
        for file_name in job.settings.get("graph_files", {}).values():  # a stored run serves studies with other files
            run.attrs["graph_file"] = file_name
        rows.append(Series(run, counts))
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


def cells_at(run: xr.Dataset, round_: int | None, trait: str | None = None) -> np.ndarray:
    """A snapshot of a single run, or with None its last state. A trait that is a table counts with its mean."""
    if not trait:
        return run["final_state"].to_numpy() if round_ is None else game_of(run.attrs).snapshot(run, round_)
    values = (
        game_of(run.attrs).with_final_traits(run)[f"final_{trait}"]
        if round_ is None
        else run[trait].sel(snapshot=round_)
    )
    return values.mean(trait_dims(trait, game_of(run.attrs).traits[trait])).to_numpy()


def in_view(lattice: str, cells: np.ndarray) -> np.ndarray:
    """Of a cubic lattice, the middle slice."""
    return cells[len(cells) // 2] if lattice == "cubic" and cells.ndim == 3 else cells


def lattices_csv(rows: Sequence[Series], trait: str | None = None) -> bytes:
    """A line for each y of each picture, and a column for each site along it. A graph is one line."""
    text, game = io.BytesIO(), game_of(rows[0].run.attrs)
    for number, (run, _) in enumerate(rows, start=1):
        for round_ in run["snapshot"].to_numpy():
            view = np.atleast_2d(in_view(run.attrs.get("lattice", ""), cells_at(run, round_, trait)))
            lines = view.reshape(len(view), -1)
            if not text.tell():
                sites = (f"x{x}" for x in range(lines.shape[1]))
                text.write(f"row,{game.variant.name},seed,round,y,{','.join(sites)}\n".encode())
            picture = f"{number},{run.attrs[game.variant.name]},{run['seed'].item()},{round_}"
            for y, cells in enumerate(lines):
                text.write(f"{picture},{y},{','.join(map(str, cells.tolist()))}\n".encode())
    return text.getvalue()
