"""One look for every figure, and the same bytes each time it is drawn."""

import io
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

import matplotlib.style
import seaborn as sns
from matplotlib.figure import Figure

from spatialpgg.errors import Refusal

WIDTH = 7.2  # inches: two columns of a journal
DPI = 200

DEFECTOR_RED = "#e0201c"
COOPERATOR_GREEN = "#3cf03c"
PUNISHER_GREENS = ("#17a82b", "#02240b")  # for cells from 1 to the highest
CONTINUOUS_BLUE = "#1346c8"
DISCONTINUOUS_RED = "#d61a1a"
UNDECIDED_GREY = "#6e6e6e"


class Palette(NamedTuple):
    defector: str  # these three fill the sites of a lattice
    cooperator: str
    punishers: tuple[str, str]  # for cells from 1 to the highest
    players: tuple[str, str, str]  # the same three, dark enough for a line on white
    orders: Mapping[str, str]  # of a transition
    cycle: tuple[str, ...]  # for curves with no colour of their own


PALETTES = {
    "paper": Palette(
        DEFECTOR_RED,
        COOPERATOR_GREEN,
        PUNISHER_GREENS,
        (DEFECTOR_RED, "#2cc42c", "#0a5416"),
        {"continuous": CONTINUOUS_BLUE, "discontinuous": DISCONTINUOUS_RED, "undecided": UNDECIDED_GREY},
        tuple(sns.color_palette("tab10").as_hex()),
    ),
    # Yellow against blue survives the loss of either red or green cones, and the lightness falls from D to the highest
    # cell, which survives a grey print. The cycle is Okabe and Ito's, without its yellow.
    "colorblind": Palette(
        "#ffd24a",
        "#5aa2e0",
        ("#1f5fae", "#06102e"),
        ("#f0b000", "#3d8fd6", "#0c2a66"),
        {"continuous": "#0a3d8f", "discontinuous": "#e07b00", "undecided": "#7a7a7a"},
        ("#0072b2", "#e69f00", "#000000", "#56b4e9", "#d55e00", "#009e73", "#cc79a7"),
    ),
}
_current = ContextVar("palette", default=PALETTES["paper"])


def colours(palette: str | None = None) -> Palette:
    """Without a name, the palette of the enclosing `coloured`, or else the paper's."""
    if palette is None:
        return _current.get()
    if (name := str(palette).strip().lower()) not in PALETTES:
        raise Refusal(f"palette: should be {' or '.join(PALETTES)} (got {palette!r})")
    return PALETTES[name]


@contextmanager
def coloured(palette: str) -> Iterator[None]:
    before = _current.set(colours(palette))
    try:
        yield
    finally:
        _current.reset(before)


@contextmanager
def print_style(palette: str = "paper") -> Iterator[None]:
    """Starts from matplotlib's defaults, so that a user's matplotlibrc changes nothing."""
    own = {"font.sans-serif": ["DejaVu Sans"], "pdf.fonttype": 42}
    styles = ["default", sns.axes_style("ticks"), sns.plotting_context("paper", 0.95), own]
    with coloured(palette), matplotlib.style.context(styles):
        yield


def letter(index: int) -> str:
    return f"({chr(ord('a') + index % 26) * (1 + index // 26)})"


def rendered(figure: Figure, suffix: str, metadata: Mapping[str, str]) -> bytes:
    """`suffix` is .png or .pdf. A PDF would otherwise hold the date."""
    buffer = io.BytesIO()
    undated = {"CreationDate": None} if suffix == ".pdf" else {}
    figure.savefig(buffer, format=suffix[1:], dpi=DPI, metadata={**metadata, **undated})
    return buffer.getvalue()
