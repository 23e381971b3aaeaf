"""Draw and list the evidence behind the lines of a phase diagram."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from spatialpgg.analysis import surroundings
from spatialpgg.analysis.transitions import last_stage
from spatialpgg.model.parameters import AXES
from spatialpgg.plot.diagnostics import AroundLine, around_lines, series_at_lines
from spatialpgg.plot.style import print_style
from spatialpgg.stages.job import Job, perform
from spatialpgg.stages.saving import Saver
from spatialpgg.store import netcdf
from spatialpgg.store.record import inputs_of
from spatialpgg.store.tables import as_csv, as_table, records

STAGE = "spatialpgg.stages.diagnose"
VARIABLES = {"rho_c": "rho_c", "rho_p": "rho_punishers"}  # of a run file, by the name of their settled mean
OF_A_RUN = ["seed", "side", "verdict", "burn_in"]


def diagnose(job: Job, inputs: list[Path], outputs: list[Path]) -> None:
    """The inputs are the boundaries and then the columns."""
    axis, shares = job["axis"], ["rho_c", "rho_p"] if job["punishment"] == "steady" else ["rho_c"]
    fixed = [name for name in AXES if name != axis]
    found = netcdf.read(inputs[0])
    digests, lines, columns, evidence = {inputs[0]: found.attrs["digest"]}, as_table(found, "line"), [], []
    for path in inputs[1:]:
        judged = netcdf.read(path)
        digests[path] = judged.attrs["digest"]
        columns.append(column := as_table(judged, "run"))
        (manifest,) = inputs_of(path, netcdf.record_of(judged))
        for line in records(lines[(lines[fixed] == column[fixed].iloc[0]).all(axis=1)]):
            runs = surroundings.around(line, column, axis, job["step"])
            batches = {name: netcdf.read(manifest.parent / name) for name in last_stage(runs)["file"].unique()}
            digests |= {manifest.parent / name: batch.attrs["digest"] for name, batch in batches.items()}
            evidence.append(_evidence(line, runs, batches, axis, shares))

    save, name = Saver(STAGE, job, digests, outputs[0].parent), job["name"]
    with print_style():
        save.figure(around_lines(evidence, axis, shares), name)
        save.figure(series_at_lines(evidence, axis, shares), f"{name}_series")
    for table, suffix in zip(_plotted(evidence, axis, shares), ("", "_series"), strict=True):
        save.data(table, name + suffix)
    save.file(as_csv(surroundings.unsettled(columns)), f"{name}_unsettled.csv", "table")


def _evidence(
    line: dict[str, Any], runs: pd.DataFrame, batches: dict[str, xr.Dataset], axis: str, shares: Sequence[str]
) -> AroundLine:
    def course(run: pd.Series, share: str) -> np.ndarray:
        batch = batches[run["file"]]
        place = [batch.indexes[name].get_loc(run[name]) for name in (axis, "seed")]
        return batch.variables[VARIABLES[share]].transpose(axis, "seed", "time").data[*place]

    def samples(run: pd.Series) -> pd.DataFrame:
        """Evenly spaced, as the test of stationarity takes them, and the last."""
        time = batches[run["file"]]["time"].to_numpy()
        kept = (time % np.diff(time).max() == 0) | (time == time[-1])
        values = {share: course(run, share)[kept].round(6) for share in shares}
        return pd.DataFrame({key: run[key] for key in (axis, *OF_A_RUN)} | {"round": time[kept], **values})

    means, runs = surroundings.settled_means(runs, axis, shares), last_stage(runs)
    last = {f"last_{share}": [course(run, share)[-1] for _, run in runs.iterrows()] for share in shares}
    series = pd.concat(samples(run) for _, run in surroundings.on_both_sides(line, runs, axis).iterrows())
    return AroundLine(line, runs.assign(**last), means, series)


def _plotted(evidence: Sequence[AroundLine], axis: str, shares: Sequence[str]) -> list[pd.DataFrame]:
    """What the two figures show. Each row begins with its line."""
    keys = [*(name for name in AXES if name != axis), "below", "above"]
    of_line = {key: key for key in keys} | {"line": axis, "line_error": f"{axis}_error"}
    numbers = [name for share in shares for name in (share, f"{share}_error")]
    lasts = [f"last_{share}" for share in shares]
    points, series = [], []
    for line, runs, means, samples in evidence:
        drifting = runs.loc[runs["verdict"] == "drifting", [axis, "stage", "size", "seed", *lasts]].astype(
            {"seed": str}
        )
        rows = pd.concat([means.astype({"seeds": str, "settled": str}), drifting]).sort_values(axis, kind="stable")
        points.append(rows.round(dict.fromkeys(numbers + lasts, 6)).assign(**{k: line[v] for k, v in of_line.items()}))
        series.append(samples.assign(**{key: line[key] for key in keys}))
    headers = (
        [*of_line, axis, "stage", "size", "seeds", "settled", *numbers, "seed", *lasts],
        [*keys, axis, *OF_A_RUN, "round", *shares],
    )
    return [
        pd.concat(parts or [pd.DataFrame()]).reindex(columns=header)
        for parts, header in zip((points, series), headers, strict=True)
    ]


if __name__ == "__main__":
    perform(diagnose)
