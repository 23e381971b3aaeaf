"""The jobs of a study, as plain JSON values. A job holds all that decides its output and no more, so that it reruns
only when it must."""

import hashlib
import json
from typing import Any

from spatialpgg.model.parameters import AXES
from spatialpgg.study import Panel, PhaseDiagram, SnapshotSeries, Study

Job = dict[str, Any]


def simulations(study: Study, product: PhaseDiagram | SnapshotSeries) -> dict[str, Job]:
    """One job for each column of a phase diagram, or row of snapshots, by the name of its folder."""
    if isinstance(product, SnapshotSeries):
        return _rows(study, product)
    columns = [fixed for panel in product.panels for fixed in _columns(product, panel)]
    shared = product.model_dump(include={"punishment", "engine", "reading", "scan"})
    return {
        _column_name(fixed): {**shared, "fixed": fixed, "first_seed": first_seed(study.seed, fixed)}
        for fixed in columns
    }


def first_seed(study_seed: int, fixed: dict[str, Any]) -> int:
    """Replicate n has this seed plus n. It has 48 bits, which a spreadsheet's 15 digits and any JSON reader keep."""
    return int(hashlib.sha256(json.dumps([study_seed, fixed], sort_keys=True).encode()).hexdigest()[:12], 16)


def transitions(study: Study, diagram: PhaseDiagram) -> Job:
    return {"study": study.name, "seed": study.seed, "axis": diagram.scan.axis}


def figure(study: Study, product: PhaseDiagram | SnapshotSeries) -> Job:
    return {"study": study.name, "seed": study.seed, **product.model_dump(exclude={"caption"}, exclude_none=True)}


def _columns(diagram: PhaseDiagram, panel: Panel) -> list[dict[str, float]]:
    given = {axis: panel.values_of(axis) or [] for axis in AXES if axis != diagram.scan.axis}
    return [
        {axis: step if axis == diagram.stepped else values[0] for axis, values in given.items()}
        for step in sorted(given[diagram.stepped])
    ]


def _column_name(fixed: dict[str, float]) -> str:
    named = (f"{axis}{value!r}".removesuffix(".0") for axis, value in fixed.items() if (axis, value) != ("noise", 0.5))
    return "_".join(named)


def _rows(study: Study, series: SnapshotSeries) -> dict[str, Job]:
    fixed = series.model_dump(include=set[str](AXES))
    shared = series.model_dump(include={"size", "start", "engine", "reading"})
    return {
        f"row{number}": {**shared, **row.model_dump(), "fixed": fixed, "first_seed": first_seed(study.seed, fixed)}
        for number, row in enumerate(series.rows, start=1)
    }
