"""The spatial public goods game with adaptive punishment (Perc and Szolnoki, New J. Phys. 14, 043013, 2012)."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from spatialpgg.errors import Refusal

if TYPE_CHECKING:
    from spatialpgg import plot
    from spatialpgg.analysis.means_of_runs import means
    from spatialpgg.api import save, simulate
    from spatialpgg.games.formulas.definition import FormulaDefinition as Game
    from spatialpgg.study.results import open_study

__all__ = ["Game", "Refusal", "means", "open_study", "plot", "save", "simulate"]
__version__ = "0.4.0"

_HOMES = {  # the module of each public name, and what it is called there
    "Game": ("spatialpgg.games.formulas.definition", "FormulaDefinition"),
    "means": ("spatialpgg.analysis.means_of_runs", "means"),
    "open_study": ("spatialpgg.study.results", "open_study"),
    "save": ("spatialpgg.api", "save"),
    "simulate": ("spatialpgg.api", "simulate"),
}


def __getattr__(name: str) -> Any:
    """Load numba and xarray only when they are needed: every cluster job parses the Snakefile, which imports this."""
    if name == "plot":
        return import_module("spatialpgg.plot")
    if name in _HOMES:
        module, name_there = _HOMES[name]
        return getattr(import_module(module), name_there)
    raise AttributeError(f"module 'spatialpgg' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
