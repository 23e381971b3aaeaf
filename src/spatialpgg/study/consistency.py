"""Whether the settings in a record are those of the runs behind it. Digests alone cannot tell."""

import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from spatialpgg.games.registry import game_of
from spatialpgg.provenance.record import Record, canonical, inputs_of
from spatialpgg.store import upgrade
from spatialpgg.study.kinds import KINDS, checked_product

Records = Mapping[Path, Record]


def mismatches(records: Records) -> dict[Path, str]:
    """`records` are whole, and hold all that they were made from, unless they are published."""
    found = {path: next(_differences(path, records), None) for path in records}
    return {path: f"does not match its runs: {text}" for path, text in found.items() if text}


def _differences(path: Path, records: Records) -> Iterator[str]:
    stated, kind = records[path]["parameters"], records[path]["kind"]
    if kind == "manifest":
        # The parameters come last, since one may have the name of a job's key, such as `fixed`.
        shared = stated["fixed"] if "scan" in stated else stated | stated["fixed"] | stated.get("swept", {})
        for run in (records[each]["parameters"] for each in inputs_of(path, records[path])):
            yield from _compared({key: shared[key] for key in run if key in shared}, run)
        return
    for product in stated["products"] if kind == "index" else [stated] if "kind" in stated else []:
        behind = {each.parent.name: records[each]["parameters"] for each in _manifests(path, records, product["name"])}
        if behind and (planned := _planned(product, stated["seed"])):
            for part in planned.keys() & behind.keys():
                recorded = upgrade.job_settings(behind[part], planned[part])
                yield from _compared(_flat(planned[part]), _flat(recorded))
            if planned.keys() != behind.keys():
                yield f"it asks for {', '.join(sorted(planned))[:200]}, and they are {', '.join(sorted(behind))[:200]}"


def _planned(product: Mapping[str, Any], seed: int) -> dict[str, Any]:
    """Nothing for a kind or a value that this release would not take as input."""
    if product["kind"] not in KINDS:
        return {}
    try:
        fields = (
            KINDS[product["kind"]]
            .__base__.for_game(game_of({key: product[key] for key in product if key == "game"}))
            .model_fields
        )
        checked = checked_product({key: value for key, value in product.items() if key in fields})
    except ValueError:
        return {}
    return json.loads(canonical({part: job.as_json() for part, job in checked.simulations(seed).items()}))


def _manifests(path: Path, records: Records, product: str) -> set[Path]:
    if records[path]["kind"] == "manifest":
        return {path} if path.parents[1].name == product else set()
    sources = (source for source in inputs_of(path, records[path]) if source in records)
    if records[path]["kind"] == "index":  # which lists them all
        sources = (source for source in sources if source.name == "manifest.json")
    return {manifest for source in sources for manifest in _manifests(source, records, product)}


def _flat(job: Mapping[str, Any]) -> dict[str, Any]:
    return {**job["fixed"], **{key: value for key, value in job.items() if key != "fixed"}}


def _compared(stated: Mapping[str, Any], real: Mapping[str, Any]) -> Iterator[str]:
    for key, value in stated.items():
        if real.get(key) != value:
            yield f"it says {key} = {str(value)[:100]}, and they have {str(real.get(key))[:100]}"
