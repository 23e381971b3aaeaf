"""Write figures, and the numbers that they show, each with its record."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from spatialpgg.plot.few_colours import reduced_png
from spatialpgg.plot.style import rendered
from spatialpgg.stages.job import Job
from spatialpgg.store import lineage
from spatialpgg.store.record import Record, new_record, relative_to
from spatialpgg.store.sidecar import write_with_sidecar
from spatialpgg.store.tables import as_csv


@dataclass(frozen=True)
class Saver:
    """For files that one job makes from the same inputs."""

    stage: str
    job: Job
    inputs: Mapping[Path, str]
    folder: Path  # the study's

    def figure(self, figure: Figure, name: str, few_colours: bool = True) -> None:
        """As PNG and PDF."""
        for path in (self.folder / f"{name}.png", self.folder / f"{name}.pdf"):
            record = self._record("figure", path)
            content = rendered(figure, path.suffix, lineage.as_metadata(record))
            write_with_sidecar(reduced_png(content) if few_colours and path.suffix == ".png" else content, record, path)

    def data(self, table: pd.DataFrame, name: str) -> None:
        self.file(as_csv(table), f"data/{name}.csv", "data")

    def file(self, content: bytes, name: str, kind: str) -> None:
        write_with_sidecar(content, self._record(kind, self.folder / name), self.folder / name)

    def _record(self, kind: str, path: Path) -> Record:
        return new_record(kind, self.stage, self.job, relative_to(path, self.inputs))
