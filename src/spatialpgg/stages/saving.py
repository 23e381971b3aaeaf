"""Write a figure as PNG and PDF, each with its record inside it and beside it."""

from collections.abc import Mapping
from pathlib import Path

from matplotlib.figure import Figure

from spatialpgg.plot.style import in_few_colours, rendered
from spatialpgg.stages.job import Job
from spatialpgg.store import lineage
from spatialpgg.store.record import new_record, relative_to
from spatialpgg.store.sidecar import write_with_sidecar


def save_figure(figure: Figure, png: Path, stage: str, job: Job, inputs: Mapping[Path, str]) -> None:
    record = new_record("figure", stage, job, relative_to(png, inputs))
    metadata = lineage.as_metadata(record)
    write_with_sidecar(in_few_colours(rendered(figure, ".png", metadata)), record, png)
    write_with_sidecar(rendered(figure, ".pdf", metadata), record, png.with_suffix(".pdf"))
