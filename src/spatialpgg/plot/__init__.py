"""What several products draw with, and the five plots that users call, which draw on an Axes of theirs."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from spatialpgg.plot.of_runs import lattice, time_series
    from spatialpgg.study.plots import chart, densities, phases

__all__ = ["chart", "densities", "lattice", "phases", "time_series"]
_HOMES = {
    "lattice": "spatialpgg.plot.of_runs",
    "time_series": "spatialpgg.plot.of_runs",
    "chart": "spatialpgg.study.plots",
    "densities": "spatialpgg.study.plots",
    "phases": "spatialpgg.study.plots",
}


def __getattr__(name: str) -> Any:
    """Import a plot only when it is asked for, so that a workflow job loads only what it draws with."""
    if name in _HOMES:
        return getattr(import_module(_HOMES[name]), name)
    raise AttributeError(f"module 'spatialpgg.plot' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
