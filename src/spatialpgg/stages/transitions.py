"""Find the lines of a phase diagram, and write them as NetCDF and as CSV."""

from pathlib import Path

from spatialpgg.analysis.boundaries import boundaries, meanings
from spatialpgg.defaults import NOISE
from spatialpgg.model.parameters import AXES
from spatialpgg.stages.job import Job, perform
from spatialpgg.store import netcdf
from spatialpgg.store.record import new_record, relative_to
from spatialpgg.store.sidecar import write_with_sidecar
from spatialpgg.store.tables import as_csv, as_dataset, as_table, origin_of

STAGE = "spatialpgg.stages.transitions"


def locate(job: Job, inputs: list[Path], outputs: list[Path]) -> None:
    full, short = outputs[:2]
    axis, columns = job["axis"], {path: netcdf.read(path) for path in inputs}
    table = boundaries([as_table(column, "run") for column in columns.values()], axis)
    fixed = [name for name in AXES if name != axis]

    digests = {path: column.attrs["digest"] for path, column in columns.items()}
    dataset = netcdf.stamped(
        as_dataset(table, "line", meanings(axis)).set_coords(fixed),
        new_record("boundaries", STAGE, job, relative_to(full, digests)),
        title="The lines of a phase diagram",
        seed=job["seed"],
        **origin_of(columns[inputs[0]]),
    )
    netcdf.write(dataset, full)

    if axis != "noise" and (table["noise"] == NOISE).all():
        fixed.remove("noise")
    text = as_csv(table[[*fixed, "below", "above", axis, f"{axis}_error", "order"]])
    record = new_record("table", STAGE, job, relative_to(short, {full: dataset.attrs["digest"]}))
    write_with_sidecar(text, record, short)


if __name__ == "__main__":
    perform(locate)
