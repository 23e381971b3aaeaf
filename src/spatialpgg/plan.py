"""The jobs of a study, as plain JSON values. A job holds all that decides its output and no more, so that it reruns
only when it must."""

import hashlib
import json
from typing import Any

from spatialpgg.defaults import NOISE
from spatialpgg.model.parameters import AXES
from spatialpgg.products.animation import Animation
from spatialpgg.products.base import Named
from spatialpgg.products.diagnostics import Diagnostics
from spatialpgg.products.diagram import Panel, PhaseDiagram
from spatialpgg.products.ensembles import Condition, Ensemble, Thresholds
from spatialpgg.products.series import SnapshotSeries
from spatialpgg.study import Study

Job = dict[str, Any]


def simulations(study: Study, product: Named) -> dict[str, Job]:
    """One job for each column of a phase diagram, row of snapshots or condition, by the name of its folder."""
    if isinstance(product, SnapshotSeries | Animation):
        return _rows(study, product)
    if isinstance(product, Ensemble):
        return dict(_condition(study, product, condition) for condition in product.conditions())
    if not isinstance(product, PhaseDiagram):
        return {}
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


def measurement(study: Study, product: Named) -> Job:
    keys = product.model_dump(exclude={"caption", "target"}, exclude_none=True)
    return {"study": study.name, "seed": study.seed, **keys}


def figure(study: Study, product: Named) -> Job:
    return measurement(study, product) | {"palette": study.palette}


def diagnostics(study: Study, product: Diagnostics) -> Job:
    diagram = study.diagram_of(product)
    scan = {"axis": diagram.scan.axis, "step": diagram.scan.stages[-1].step}
    return measurement(study, product) | scan | {"punishment": diagram.punishment}


def _columns(diagram: PhaseDiagram, panel: Panel) -> list[dict[str, float]]:
    given = {axis: panel.values_of(axis) or [] for axis in AXES if axis != diagram.scan.axis}
    return [
        {axis: step if axis == diagram.stepped else values[0] for axis, values in given.items()}
        for step in sorted(given[diagram.stepped])
    ]


def _column_name(fixed: dict[str, float]) -> str:
    named = (
        f"{axis}{value!r}".removesuffix(".0") for axis, value in fixed.items() if (axis, value) != ("noise", NOISE)
    )
    return "_".join(named)


def _rows(study: Study, series: SnapshotSeries | Animation) -> dict[str, Job]:
    fixed = series.model_dump(include=set[str](AXES))
    shared = series.model_dump(include={"size", "start", "engine", "reading"})
    return {
        f"row{number}": {**shared, **row.model_dump(), "fixed": fixed, "first_seed": first_seed(study.seed, fixed)}
        for number, row in enumerate(series.rows, start=1)
    }


def _condition(study: Study, product: Ensemble, condition: Condition) -> tuple[str, Job]:
    swept = {axis: condition[axis] for axis in AXES if isinstance(condition.get(axis), list)}
    fixed: Job = {axis: condition[axis] for axis in AXES if axis in condition and axis not in swept}
    job = {key: value for key, value in condition.items() if key not in AXES}
    job |= {"fixed": fixed, "swept": swept, "first_seed": first_seed(study.seed, fixed)}
    if isinstance(product, Thresholds):
        job |= product.model_dump(include={"scan", "line", "method", "reach", "points"})
    digest = hashlib.sha256(json.dumps(condition, sort_keys=True).encode()).hexdigest()[:8]
    return "_".join(filter(None, [job["punishment"], _column_name(fixed), f"L{job['size']}", digest])), job
