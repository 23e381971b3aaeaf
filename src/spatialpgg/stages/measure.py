"""Reduce the runs of an ensemble to its table."""

from collections.abc import Iterator
from pathlib import Path

import xarray as xr

from spatialpgg.measure import conversions, costs, curves, frequencies, profile, thresholds
from spatialpgg.measure.ensemble import KEYS
from spatialpgg.stages.job import Job, perform
from spatialpgg.stages.writing import write_table
from spatialpgg.store.manifest import listed_runs
from spatialpgg.store.sidecar import read_listing

STAGE = "spatialpgg.stages.measure"


def measure(job: Job, inputs: list[Path], outputs: list[Path]) -> None:
    listings = {path: read_listing(path) for path in inputs}

    def runs(manifest: Path, stage: int) -> Iterator[xr.Dataset]:
        return listed_runs(manifest, listings[manifest], listings[manifest]["parameters"]["files_by_stage"][stage])

    batches = (batch for manifest in inputs for batch in runs(manifest, -1))
    match job["kind"]:
        case "curves":
            tables = [(curves.curves(batches, job["observable"], job["against"]), curves.COLUMNS)]
        case "outcomes":
            tables = [(frequencies.frequencies(batches), frequencies.COLUMNS)]
        case "costs":
            tables = [(costs.costs(batches), costs.COLUMNS)]
        case "profile":
            tables = [(profile.profile(batches), profile.COLUMNS)]
        case "conversions":
            tables = [(conversions.conversions(batches), conversions.COLUMNS)]
        case "thresholds":
            conditions = ((listings[path]["parameters"], [*runs(path, -2)], [*runs(path, -1)]) for path in inputs)
            tables = [*zip(thresholds.thresholds(conditions), (thresholds.COLUMNS, thresholds.POINTS), strict=True)]

    digests = {path: listing["digest"] for path, listing in listings.items()}
    for (table, meanings), path in zip(tables, [path for path in outputs if path.suffix == ".nc"], strict=True):
        write_table(table, KEYS | meanings, path, STAGE, job, digests)


if __name__ == "__main__":
    perform(measure)
