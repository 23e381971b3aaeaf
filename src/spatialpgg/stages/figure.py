"""Draw one product of a study."""

from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from spatialpgg.analysis.showing import chosen_run
from spatialpgg.model.parameters import AXES
from spatialpgg.plot.density import density_map
from spatialpgg.plot.phase_diagram import phase_diagram
from spatialpgg.plot.plane import Panel
from spatialpgg.plot.snapshots import Series, snapshot_figure
from spatialpgg.plot.style import print_style, rendered
from spatialpgg.stages.job import Job, perform
from spatialpgg.store import lineage, netcdf
from spatialpgg.store.record import inputs_of, new_record, relative_to
from spatialpgg.store.sidecar import ACCOMPANIED, write_with_sidecar
from spatialpgg.store.tables import as_table

STAGE = "spatialpgg.stages.figure"


def draw(job: Job, inputs: list[Path], outputs: list[Path]) -> None:
    with print_style():
        (_draw_diagram if job["kind"] == "phase_diagram" else _draw_snapshots)(job, inputs, outputs)


def _draw_diagram(job: Job, inputs: list[Path], outputs: list[Path]) -> None:
    datasets = {path: netcdf.read(path) for path in inputs}
    found, *judged = datasets.values()
    columns = [as_table(column, "run") for column in judged]
    panels = [_panel(job, given, as_table(found, "line"), columns) for given in job["panels"]]
    digests = {path: dataset.attrs["digest"] for path, dataset in datasets.items()}
    _save(phase_diagram(panels), job, {inputs[0]: digests.pop(inputs[0])}, outputs, job["name"])
    _save(density_map(panels), job, digests, outputs, f"{job['name']}_density")


def _panel(job: Job, given: dict[str, list[float]], lines: pd.DataFrame, columns: list[pd.DataFrame]) -> Panel:
    scanned, stepped = job["scan"]["axis"], job["stepped"]
    given = {axis: given.get(axis, [0.5]) for axis in AXES if axis != scanned}

    def inside(table: pd.DataFrame) -> pd.DataFrame:
        return table[table[list(given)].isin(given).all(axis=1)]

    mine = {float(runs[stepped].to_numpy()[0]): runs for runs in columns if len(inside(runs))}
    fixed = {axis: values[0] for axis, values in given.items() if axis != stepped}
    return Panel(scanned, stepped, fixed, inside(lines), dict(sorted(mine.items())))


def _draw_snapshots(job: Job, inputs: list[Path], outputs: list[Path]) -> None:
    rows, digests, shown = [], dict[Path, str](), []
    for row, path in zip(job["rows"], inputs, strict=True):
        judged = netcdf.read(path)
        (manifest,) = inputs_of(path, netcdf.record_of(judged))
        chosen, counts = chosen_run(as_table(judged, "run"), row["snapshots"])
        run = netcdf.read(manifest.parent / chosen["file"])
        rows.append(Series(run, counts))
        digests |= {path: judged.attrs["digest"], manifest.parent / chosen["file"]: run.attrs["digest"]}
        shown.append(int(chosen["seed"]))
    _save(snapshot_figure(rows), job | {"seeds_shown": shown}, digests, outputs, job["name"])


def _save(figure: Figure, job: Job, inputs: dict[Path, str], outputs: list[Path], name: str) -> None:
    for path in outputs:
        if path.stem == name and path.suffix in ACCOMPANIED:
            record = new_record("figure", STAGE, job, relative_to(path, inputs))
            write_with_sidecar(rendered(figure, path.suffix, lineage.as_metadata(record)), record, path)


if __name__ == "__main__":
    perform(draw)
