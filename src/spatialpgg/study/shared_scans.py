"""Thresholds that differ only in their further runs, such as in the start or the size of those, have the same scan.

The first such job makes it, and the others wait for that job. Else all would play it if they ran at the same time.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from spatialpgg.lines.jobs import ThresholdJob
from spatialpgg.products.base import Product
from spatialpgg.provenance.record import canonical
from spatialpgg.runs.jobs import JobFolder, SimulationJob

Simulations = Mapping[str, Mapping[str, SimulationJob]]  # by product and part


def with_scans_shared(products: Iterable[Product], simulations: Simulations) -> Simulations:
    """Tell each job which earlier one makes its scan. That is of the same target, since no other may be asked for."""
    makers: dict[tuple[str, str], JobFolder] = {}  # by target and scan
    shared = {}
    for product in products:
        jobs = dict(simulations[product.name])
        for part, job in simulations[product.name].items():
            if not isinstance(job, ThresholdJob):
                continue
            scan = product.target, canonical(job.column.as_json())
            if scan in makers:
                jobs[part] = replace(job, scanned_by=makers[scan])
            else:
                makers[scan] = JobFolder(product.name, part)
        shared[product.name] = jobs
    return shared
