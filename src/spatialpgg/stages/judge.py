"""Judge the paper's claims by the tables of a study: all of them, or three under each reading."""

from pathlib import Path

from spatialpgg.claims import pages, paper
from spatialpgg.stages.job import Job, perform
from spatialpgg.stages.writing import write_table
from spatialpgg.store import netcdf
from spatialpgg.store.record import new_record, relative_to
from spatialpgg.store.sidecar import write_with_sidecar
from spatialpgg.store.tables import as_table

STAGE = "spatialpgg.stages.judge"


def judge(job: Job, inputs: list[Path], outputs: list[Path]) -> None:
    """The job's `sources` name the products that the inputs belong to."""
    datasets = {path: netcdf.read(path) for path in inputs}
    digests = {path: dataset.attrs["digest"] for path, dataset in datasets.items()}
    tables = {
        name: as_table(dataset, "row" if "row" in dataset.dims else "line")
        for name, dataset in zip(job["sources"], datasets.values(), strict=True)
    }
    full = outputs[0]
    if job["kind"] == "readings":
        write_table(paper.under_each_reading(tables), paper.READINGS_COLUMNS, full, STAGE, job, digests)
        return
    claims = paper.verdicts(tables, job["targets"])
    digest, page = write_table(claims, paper.COLUMNS, full, STAGE, job, digests), full.with_suffix(".md")
    record = new_record("table", STAGE, job, relative_to(page, {full: digest}))
    write_with_sidecar(pages.report(claims, job["study"]).encode(), record, page)


if __name__ == "__main__":
    perform(judge)
