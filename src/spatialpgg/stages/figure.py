"""Draw one product of a study."""

import io
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from spatialpgg.analysis.showing import chosen_run
from spatialpgg.model.parameters import AXES
from spatialpgg.plot.density import density_map, density_table
from spatialpgg.plot.phase_diagram import phase_diagram
from spatialpgg.plot.plane import Panel
from spatialpgg.plot.snapshots import Series, lattice_at, snapshot_figure
from spatialpgg.plot.style import print_style, rendered
from spatialpgg.stages.job import Job, perform
from spatialpgg.store import lineage, netcdf
from spatialpgg.store.record import inputs_of, new_record, relative_to
from spatialpgg.store.sidecar import write_with_sidecar
from spatialpgg.store.tables import as_table

STAGE = "spatialpgg.stages.figure"


def draw(job: Job, inputs: list[Path], outputs: list[Path]) -> None:
    with print_style(job.get("palette", "paper")):
        (_draw_diagram if job["kind"] == "phase_diagram" else _draw_snapshots)(job, inputs, outputs)


def _draw_diagram(job: Job, inputs: list[Path], outputs: list[Path]) -> None:
    datasets = {path: netcdf.read(path) for path in inputs}
    found, *judged = datasets.values()
    columns = [as_table(column, "run") for column in judged]
    panels = [_panel(job, given, as_table(found, "line"), columns) for given in job["panels"]]
    digests = {path: dataset.attrs["digest"] for path, dataset in datasets.items()}
    _save(phase_diagram(panels), job, {inputs[0]: digests.pop(inputs[0])}, outputs, job["name"])
    _save(density_map(panels), job, digests, outputs, f"{job['name']}_density")
    _save_table(_csv(density_table(panels)), job, digests, outputs, f"{job['name']}_density.csv")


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
    job = job | {"seeds_shown": shown}
    _save(snapshot_figure(rows), job, digests, outputs, job["name"])
    _save_table(_csv(_outcome_counts(rows)), job, digests, outputs, f"{job['name']}.csv")
    _save_table(_lattices_csv(rows), job, digests, outputs, f"{job['name']}_lattices.csv")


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


def _csv(table: pd.DataFrame) -> bytes:
    return table.to_csv(index=False, lineterminator="\n").encode()


def _save(figure: Figure, job: Job, inputs: dict[Path, str], outputs: list[Path], name: str) -> None:
    for path in outputs:
        if path.name in (f"{name}.png", f"{name}.pdf"):
            record = new_record("figure", STAGE, job, relative_to(path, inputs))
            write_with_sidecar(rendered(figure, path.suffix, lineage.as_metadata(record)), record, path)


def _save_table(text: bytes, job: Job, inputs: dict[Path, str], outputs: list[Path], name: str) -> None:
    for path in outputs:
        if path.name == name:
            write_with_sidecar(text, new_record("table", STAGE, job, relative_to(path, inputs)), path)


if __name__ == "__main__":
    perform(draw)
