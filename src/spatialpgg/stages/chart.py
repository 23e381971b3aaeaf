"""Draw the tables of one product."""

from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from spatialpgg.plot import ensembles
from spatialpgg.plot.readings import readings_chart
from spatialpgg.plot.style import print_style
from spatialpgg.plot.thresholds import thresholds_chart
from spatialpgg.stages.job import Job, perform
from spatialpgg.stages.saving import Saver
from spatialpgg.store import netcdf
from spatialpgg.store.tables import as_table

STAGE = "spatialpgg.stages.chart"


def chart(job: Job, inputs: list[Path], outputs: list[Path]) -> None:
    datasets = {path: netcdf.read(path) for path in inputs}
    digests = {path: dataset.attrs["digest"] for path, dataset in datasets.items()}
    with print_style(job["palette"]):
        figure = _figure(job, *(as_table(dataset, "row") for dataset in datasets.values()))
        Saver(STAGE, job, digests, outputs[0].parent).figure(figure, job["name"])


def _figure(job: Job, table: pd.DataFrame, *further: pd.DataFrame) -> Figure:
    match job["kind"]:
        case "curves":
            return ensembles.curves_chart(table, job["against"], job["scale"])
        case "outcomes":
            return ensembles.outcomes_chart(table, job.get("against"))
        case "costs":
            return ensembles.costs_chart(table)
        case "profile":
            return ensembles.profile_chart(table)
        case "conversions":
            return ensembles.conversions_chart(table)
        case "thresholds":
            return thresholds_chart(table, further[0], job["scan"]["axis"], job["method"])
    return readings_chart(table)


if __name__ == "__main__":
    perform(chart)
