"""Write a study's page and its keys, and list every file with its digest, so that none can go missing unnoticed."""

from spatialpgg.provenance.record import relative_to
from spatialpgg.store.files import PAGE, STUDY, upstream
from spatialpgg.store.input_copies import digests_of_copies
from spatialpgg.store.job import Job
from spatialpgg.store.sidecar import write_listing
from spatialpgg.study.config import checked_study
from spatialpgg.study.page import page
from spatialpgg.study.plan import Plan
from spatialpgg.study.writing import as_yaml


def index(job: Job) -> None:
    listing = job.outputs[0]
    folder = listing.parent
    digests = upstream(path for path in job.inputs if path.suffix != ".json")  # those come with their files
    copies = digests_of_copies(job.settings, folder)

    plan = Plan(checked_study(job.settings))
    job.write("page", PAGE, page(plan, folder, present=relative_to(listing, digests)))
    job.write("study", STUDY, as_yaml(job.settings))

    job.digests.update(digests)
    job.digests.update(upstream([folder / PAGE, folder / STUDY]))
    write_listing(job.record("index", listing) | {"copies": copies}, listing)
