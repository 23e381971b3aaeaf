"""List every file of a study with its digest, so that none can go missing unnoticed."""

from pathlib import Path

from spatialpgg.stages.job import Job, perform
from spatialpgg.store.files import upstream
from spatialpgg.store.record import new_record, relative_to
from spatialpgg.store.sidecar import write_listing

STAGE = "spatialpgg.stages.index"


def index(job: Job, inputs: list[Path], outputs: list[Path]) -> None:
    (output,) = outputs
    files = [path for path in inputs if path.suffix != ".json"]  # sidecars and manifests come with their files
    write_listing(new_record("index", STAGE, job, relative_to(output, upstream(files))), output)


if __name__ == "__main__":
    perform(index)
