"""List every file of a study with its digest, so that none can go missing unnoticed."""

from spatialpgg.store.files import upstream
from spatialpgg.store.job import Job
from spatialpgg.store.sidecar import write_listing


def index(job: Job) -> None:
    (output,) = job.outputs
    job.digests.update(upstream(path for path in job.inputs if path.suffix != ".json"))  # those come with their files
    write_listing(job.record("index", output), output)
