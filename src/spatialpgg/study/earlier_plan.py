"""What a product's keys meant to the code that once planned it, as far as its recorded jobs tell.

A record holds the keys that a study gave, and not every default. Nothing here touches a key that was given.
"""

import json
from collections import Counter
from collections.abc import Mapping
from typing import Any

from spatialpgg.provenance.record import canonical

JobsByPart = dict[str, dict[str, Any]]  # the settings of a product's jobs as JSON values, by their folders' names


def earlier_defaults(product: Mapping[str, Any], planned: JobsByPart, recorded: JobsByPart) -> dict[str, Any]:
    """Return the keys that the product leaves out and whose default was another, each with the default of that time.

    That is the one value which the recorded jobs have more often than those planned today. A value that one of the
    product's cases gives is in both equally often.
    """
    defaults = {}
    for key in _keys_of(planned) - product.keys():
        surplus = _count_values(recorded, key) - _count_values(planned, key)
        if len(surplus) == 1:
            (value,) = surplus
            defaults[key] = json.loads(value)
    return defaults


def without_later_keys(product: Mapping[str, Any], planned: JobsByPart, recorded: JobsByPart) -> JobsByPart:
    """Return the planned jobs without the keys that neither the product nor any recorded job knew."""
    known = _keys_of(recorded) | _nested_keys(product)
    jobs = {}
    for part, settings in planned.items():
        jobs[part] = {key: value for key, value in settings.items() if key in known}
    return jobs


def under_recorded_names(planned: JobsByPart, recorded: JobsByPart) -> JobsByPart:
    """Return the planned jobs, each under its recorded name if only that has changed.

    A name may hold a digest of all a job's keys, and so of the later ones too.
    """
    unclaimed = sorted(recorded.keys() - planned.keys())
    jobs = {}
    for part, settings in planned.items():
        name = part
        if part not in recorded:
            name = next((old for old in unclaimed if _agree(settings, recorded[old])), part)
        if name != part:
            unclaimed.remove(name)
        jobs[name] = settings
    return jobs


def _agree(planned: Mapping[str, Any], recorded: Mapping[str, Any]) -> bool:
    return all(recorded.get(key) == value for key, value in planned.items())


def _keys_of(jobs: JobsByPart) -> set[str]:
    return {key for settings in jobs.values() for key in settings}


def _count_values(jobs: JobsByPart, key: str) -> Counter[str]:
    return Counter(canonical(settings[key]) for settings in jobs.values() if key in settings)


def _nested_keys(value: Any) -> set[str]:
    """Return the keys of JSON values, at any depth."""
    keys: set[str] = set()
    if isinstance(value, Mapping):
        keys.update(value)
        keys |= _nested_keys(list(value.values()))
    elif isinstance(value, list):
        for item in value:
            keys |= _nested_keys(item)
    return keys
