"""The spatial public goods game with adaptive punishment (Perc and Szolnoki, New J. Phys. 14, 043013, 2012)."""

from typing import TYPE_CHECKING, Any

from spatialpgg.refusal import Refusal

if TYPE_CHECKING:
    from spatialpgg.api import save, simulate

__all__ = ["Refusal", "save", "simulate"]
__version__ = "0.1.0"


def __getattr__(name: str) -> Any:
    """Load numba and xarray only when they are needed: every cluster job parses the Snakefile, which imports this."""
    if name in __all__:
        from spatialpgg import api

        return getattr(api, name)
    raise AttributeError(f"module 'spatialpgg' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
