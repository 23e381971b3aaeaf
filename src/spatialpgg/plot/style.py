"""One look for every figure, and the same bytes each time it is drawn."""

import io
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

import matplotlib.style
import seaborn as sns
from matplotlib.figure import Figure

WIDTH = 7.2  # inches: two columns of a journal
DPI = 200
SYMBOLS = {"r": "$r$", "alpha": r"$\alpha$", "delta": r"$\Delta$", "noise": "$K$", "size": "$L$"}
NAMES = {"r": "synergy factor", "alpha": "cost", "delta": "fine", "noise": "noise"}

DEFECTOR_RED = "#e0201c"
COOPERATOR_GREEN = "#3cf03c"
PUNISHER_GREENS = ("#17a82b", "#02240b")  # from π = 1 to the highest π
CONTINUOUS_BLUE = "#1346c8"
DISCONTINUOUS_RED = "#d61a1a"
UNDECIDED_GREY = "#6e6e6e"


@contextmanager
def print_style() -> Iterator[None]:
    """Starts from matplotlib's defaults, so that a user's matplotlibrc changes nothing."""
    fonts = {"font.sans-serif": ["DejaVu Sans"], "pdf.fonttype": 42}
    with matplotlib.style.context(["default", sns.axes_style("ticks"), sns.plotting_context("paper", 0.95), fonts]):
        yield


def letter(index: int) -> str:
    return f"({chr(ord('a') + index % 26) * (1 + index // 26)})"


def equations(values: Mapping[str, float]) -> str:
    return ", ".join(
        f"{SYMBOLS[name]} = {value:g}" for name, value in values.items() if (name, value) != ("noise", 0.5)
    )


def rendered(figure: Figure, suffix: str, metadata: Mapping[str, str]) -> bytes:
    """`suffix` is .png or .pdf. A PDF would otherwise hold the date."""
    buffer = io.BytesIO()
    undated = {"CreationDate": None} if suffix == ".pdf" else {}
    figure.savefig(buffer, format=suffix[1:], dpi=DPI, metadata={**metadata, **undated})
    return buffer.getvalue()
