"""Draw a phase diagram, a series of snapshots or an animation, and write what it shows as CSV."""

import io
from pathlib import Path

import pandas as pd

from spatialpgg.analysis.showing import chosen_run
from spatialpgg.measure.curves import series_of
from spatialpgg.measure.ensemble import lattice_at
from spatialpgg.plot.density import density_map, density_table
from spatialpgg.plot.film import film, film_figure
from spatialpgg.plot.phase_diagram import phase_diagram
from spatialpgg.plot.plane import panels_of
from spatialpgg.plot.series import STRATEGIES
from spatialpgg.plot.snapshots import Series, snapshot_figure
from spatialpgg.plot.style import print_style
from spatialpgg.stages.job import Job, perform
from spatialpgg.stages.saving import Saver
from spatialpgg.store import netcdf
from spatialpgg.store.record import inputs_of
from spatialpgg.store.tables import as_table

STAGE = "spatialpgg.stages.figure"


def draw(job: Job, inputs: list[Path], outputs: list[Path]) -> None:
    kinds = {"phase_diagram": _draw_diagram, "snapshots": _draw_snapshots, "animation": _draw_animation}
    with print_style(job.get("palette", "paper")):
        kinds[job["kind"]](job, inputs, outputs[0].parent)


def _draw_diagram(job: Job, inputs: list[Path], folder: Path) -> None:
    datasets = {path: netcdf.read(path) for path in inputs}
    found, *judged = datasets.values()
    panels = panels_of(job, as_table(found, "line"), pd.concat(as_table(column, "run") for column in judged))
    digests = {path: dataset.attrs["digest"] for path, dataset in datasets.items()}
    Saver(STAGE, job, {inputs[0]: digests.pop(inputs[0])}, folder).figure(phase_diagram(panels), job["name"])
    save, name = Saver(STAGE, job, digests, folder), f"{job['name']}_density"
    save.figure(density_map(panels), name, few_colours=False)
    save.data(density_table(panels), name)


def _draw_snapshots(job: Job, inputs: list[Path], folder: Path) -> None:
    rows, save = _shown(job, inputs, folder)
    save.figure(snapshot_figure(rows), job["name"])
    save.data(_outcome_counts(rows), job["name"])
    save.file(_lattices_csv(rows), f"data/{job['name']}_lattices.csv", "data")


def _draw_animation(job: Job, inputs: list[Path], folder: Path) -> None:
    ((run, _),), save = _shown(job, inputs, folder)
    save.figure(film_figure(run)[0], job["name"])
    save.file(film(run), f"{job['name']}.gif", "figure")
    shares = {name: series_of(run, name).round(9) for name, _ in STRATEGIES.values()}
    save.data(pd.DataFrame({"time": run["time"], **shares}), job["name"])


def _shown(job: Job, inputs: list[Path], folder: Path) -> tuple[list[Series], Saver]:
    rows, digests = [], dict[Path, str]()
    for path in inputs:
        judged = netcdf.read(path)
        record = netcdf.record_of(judged)
        (manifest,) = inputs_of(path, record)
        chosen, counts = chosen_run(as_table(judged, "run"), record["parameters"]["snapshots"])
        run = netcdf.read(manifest.parent / chosen["file"])
        rows.append(Series(run, counts))
        digests |= {path: judged.attrs["digest"], manifest.parent / chosen["file"]: run.attrs["digest"]}
    return rows, Saver(STAGE, job | {"seeds_shown": [run["seed"].item() for run, _ in rows]}, digests, folder)


def _outcome_counts(rows: list[Series]) -> pd.DataFrame:
    counts = [
        (number, run.attrs["punishment"], run.attrs["rounds"], survivors, count, sum(outcomes.values()))
        for number, (run, outcomes) in enumerate(rows, start=1)
        for survivors, count in outcomes.items()
    ]
    return pd.DataFrame(counts, columns=["row", "punishment", "rounds", "survivors", "count", "seeds"])


def _lattices_csv(rows: list[Series]) -> bytes:
    """A line for each y of each picture, and a column for each x: -1 for a defector, else π."""
    text = io.BytesIO()
    sites = (f"x{x}" for x in range(rows[0].run.sizes["x"]))
    text.write(f"row,punishment,seed,round,y,{','.join(sites)}\n".encode())
    for number, (run, _) in enumerate(rows, start=1):
        for round_ in run["snapshot"].to_numpy():
            picture = f"{number},{run.attrs['punishment']},{run['seed'].item()},{round_}"
            for y, cells in enumerate(lattice_at(run, round_)):
                text.write(f"{picture},{y},{','.join(map(str, cells.tolist()))}\n".encode())
    return text.getvalue()


if __name__ == "__main__":
    perform(draw)
