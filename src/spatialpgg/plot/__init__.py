"""Figures. The five functions offered here draw on an Axes of yours; see `on_axes`."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from spatialpgg.plot.on_axes import chart, densities, lattice, phases, time_series

__all__ = ["chart", "densities", "lattice", "phases", "time_series"]


def __getattr__(name: str) -> Any:
    """A workflow job imports only the module that it draws with."""
    if name in __all__:
        from spatialpgg.plot import on_axes

        return getattr(on_axes, name)
    raise AttributeError(f"module 'spatialpgg.plot' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
