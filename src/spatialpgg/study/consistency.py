"""Whether the settings in a record are those of the runs behind it. Digests alone cannot tell.

A manifest is held against its runs. A table, a figure or the index is held against the manifests behind it.
"""

import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from spatialpgg.provenance.record import Record, canonical, inputs_of, is_of_this_commit
from spatialpgg.store import upgrade
from spatialpgg.study.earlier_plan import JobsByPart, earlier_defaults, under_recorded_names, without_later_keys
from spatialpgg.study.kinds import KINDS
from spatialpgg.study.product_keys import recorded_product

LONGEST_VALUE = 100  # characters in a message
LONGEST_LIST = 200

Records = Mapping[Path, Record]


def mismatches(records: Records) -> dict[Path, str]:
    """Return each file whose settings are not those of its runs, with the first difference.

    `records` are whole, and hold all that they were made from, unless they are published.
    """
    faults = {}
    for path in records:
        difference = next(_differences(path, records), None)
        if difference:
            faults[path] = f"does not match its runs: {difference}"
    return faults


def _differences(path: Path, records: Records) -> Iterator[str]:
    record = records[path]
    parameters = record["parameters"]
    if record["kind"] == "manifest":
        yield from _differences_from_runs(path, records)
    elif record["kind"] == "index":
        for product in parameters["products"]:
            yield from _differences_from_manifests(product, path, records)
    elif record["kind"] != "run" and "kind" in parameters:  # the keys of a product; a run may have such a parameter
        yield from _differences_from_manifests(parameters, path, records)


def _differences_from_runs(manifest: Path, records: Records) -> Iterator[str]:
    settings = _settings_of_every_run(records[manifest]["parameters"])
    for source in inputs_of(manifest, records[manifest]):
        run = records[source]["parameters"]
        stated = {key: settings[key] for key in run if key in settings}
        yield from _differing_values(stated, run)


def _settings_of_every_run(job: Mapping[str, Any]) -> Mapping[str, Any]:
    if "scan" in job:  # it chooses the other settings of its runs as it goes
        return job["fixed"]
    # The parameters come last, since one may have the name of a job's key, such as `fixed`.
    return {**job, **job["fixed"], **job.get("swept", {})}


def _differences_from_manifests(product: Mapping[str, Any], path: Path, records: Records) -> Iterator[str]:
    """Compare the jobs that a product's keys ask for with those that its manifests record."""
    manifests = _manifests_behind(path, records, product["name"])
    if not manifests:
        return
    recorded = {manifest.parent.name: _flat(records[manifest]["parameters"]) for manifest in manifests}
    planned = _jobs_asked_for(product, records[path], recorded)
    if not planned:
        return
    for part in sorted(planned.keys() & recorded.keys()):
        settings = upgrade.job_settings(recorded[part], planned[part])
        yield from _differing_values(planned[part], settings)
    if planned.keys() != recorded.keys():
        yield f"it asks for {_list_parts(planned)}, and they are {_list_parts(recorded)}"


def _jobs_asked_for(product: Mapping[str, Any], record: Record, recorded: JobsByPart) -> JobsByPart:
    """Return the jobs that a product's keys meant when its record was made.

    Other code may have had other defaults. So what the product leaves out is then taken from its recorded jobs.
    """
    seed = record["parameters"]["seed"]
    planned = _plan(product, seed)
    if is_of_this_commit(record):
        return planned
    if defaults := earlier_defaults(product, planned, recorded):
        planned = _plan({**product, **defaults}, seed) or planned
    planned = without_later_keys(product, planned, recorded)
    return under_recorded_names(planned, recorded)


def _plan(product: Mapping[str, Any], seed: int) -> JobsByPart:
    """Return a product's jobs as JSON values, or none for a kind or a value that this release would refuse."""
    if product["kind"] not in KINDS:
        return {}
    try:
        checked = recorded_product(product)
    except ValueError:
        return {}
    jobs = {}
    for part, job in checked.simulations(seed).items():
        as_recorded = json.loads(canonical(job.as_json()))
        jobs[part] = _flat(as_recorded)
    return jobs


def _manifests_behind(path: Path, records: Records, product: str) -> set[Path]:
    """Return the manifests of one product that a file was made from, directly or not."""
    record = records[path]
    if record["kind"] == "manifest":
        its_product = path.parents[1].name  # runs/PRODUCT/PART/manifest.json
        return {path} if its_product == product else set()
    sources = [source for source in inputs_of(path, record) if source in records]
    if record["kind"] == "index":  # which lists them all
        sources = [source for source in sources if source.name == "manifest.json"]
    manifests = set()
    for source in sources:
        manifests |= _manifests_behind(source, records, product)
    return manifests


def _flat(job: Mapping[str, Any]) -> dict[str, Any]:
    """Return a job's settings with its fixed parameters among them, as a product's keys have them."""
    others = {key: value for key, value in job.items() if key != "fixed"}
    return {**job["fixed"], **others}


def _differing_values(stated: Mapping[str, Any], real: Mapping[str, Any]) -> Iterator[str]:
    for key, value in stated.items():
        if real.get(key) != value:
            yield f"it says {key} = {value!s:.{LONGEST_VALUE}}, and they have {real.get(key)!s:.{LONGEST_VALUE}}"


def _list_parts(jobs: JobsByPart) -> str:
    return ", ".join(sorted(jobs))[:LONGEST_LIST]
