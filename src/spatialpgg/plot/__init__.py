"""Figures. The five functions offered here draw on an Axes of yours; they live in `spatialpgg.study.plots`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from spatialpgg.study.plots import chart, densities, lattice, phases, time_series

__all__ = ["chart", "densities", "lattice", "phases", "time_series"]


def __getattr__(name: str) -> Any:
    """A workflow job imports only the module that it draws with."""
    if name in __all__:
        return getattr(import_module("spatialpgg.study.plots"), name)
    raise AttributeError(f"module 'spatialpgg.plot' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
