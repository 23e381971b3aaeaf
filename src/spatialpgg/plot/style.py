"""One look for every figure, and the same bytes each time it is drawn."""

import io
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from string import ascii_lowercase
from typing import Any, NamedTuple

import matplotlib.style
import seaborn as sns
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

from spatialpgg.errors import Refusal

WIDTH = 7.2  # inches: two columns of a journal
DPI = 200
JOURNAL_DPI = 300  # of the maps and lattices within a PDF that has a design

Style = dict[str, Any]  # keywords for matplotlib

# In both palettes plain cooperators are light, defectors middling and punishers dark, so a grey print tells them apart.
DEFECTOR_RED = "#f8473a"
COOPERATOR_GREEN = "#8cff70"
PUNISHER_GREENS = ("#08621e", "#010d04")  # for cells from 1 to the highest
CONTINUOUS_BLUE = "#1346c8"
DISCONTINUOUS_RED = "#d61a1a"
UNDECIDED_GREY = "#6e6e6e"

# A dot on a map, where most runs had not settled.
UNSETTLED: Style = {"color": "#ff5fa2", "marker": ".", "markersize": 2.4, "markeredgewidth": 0, "linestyle": ""}
UNSETTLED_LABEL = "not stationary"  # in the legend of a figure without a caption


class Palette(NamedTuple):
    defector: str  # these three fill the sites of a lattice
    cooperator: str
    punishers: tuple[str, str]  # for cells from 1 to the highest
    players: tuple[str, str, str]  # the same three, dark enough for a line on white
    orders: Mapping[str, str]  # of a transition
    cycle: tuple[str, ...]  # for curves with no colour of their own
    strategies: tuple[str, ...]  # of a game of one's own: the defectors, and then the others in their order


PALETTES = {
    "paper": Palette(
        defector=DEFECTOR_RED,
        cooperator=COOPERATOR_GREEN,
        punishers=PUNISHER_GREENS,
        players=("#e0201c", "#2cc42c", "#0a5416"),
        orders={"continuous": CONTINUOUS_BLUE, "discontinuous": DISCONTINUOUS_RED, "undecided": UNDECIDED_GREY},
        cycle=tuple(sns.color_palette("tab10").as_hex()),
        strategies=("#e8392f", "#2a4fd0", "#7fdc5a", "#f7c531", "#1c1c1c", "#b36fd9", "#4fd3dd", "#8c564b"),
    ),
    # Orange against blue survives the loss of red or of green cones. The cycle is Okabe and Ito's, without its yellow.
    "colorblind": Palette(
        defector="#e58a00",
        cooperator="#cfeaff",
        punishers=("#1c55a8", "#040b22"),
        players=("#e58a00", "#3d8fd6", "#0c2a66"),
        orders={"continuous": "#0a3d8f", "discontinuous": "#e07b00", "undecided": "#7a7a7a"},
        cycle=("#0072b2", "#e69f00", "#000000", "#56b4e9", "#d55e00", "#009e73", "#cc79a7"),
        strategies=("#e69f00", "#0b3f8c", "#00b386", "#8fd0f7", "#1c1c1c", "#cc79a7", "#f0e442", "#d55e00"),
    ),
}
_current_palette = ContextVar("palette", default=PALETTES["paper"])


def colours(palette: str | None = None) -> Palette:
    """Return the palette of this name. Without one it is that of the enclosing `coloured`, or else the paper's."""
    if palette is None:
        return _current_palette.get()
    name = str(palette).strip().lower()
    if name not in PALETTES:
        raise Refusal(f"palette: should be {' or '.join(PALETTES)} (got {palette!r})")
    return PALETTES[name]


@contextmanager
def coloured(palette: str) -> Iterator[None]:
    """Let what is drawn within use this palette."""
    token = _current_palette.set(colours(palette))
    try:
        yield
    finally:
        _current_palette.reset(token)


@contextmanager
def print_style(palette: str = "paper") -> Iterator[None]:
    """Set the palette, fonts and sizes. It starts from matplotlib's defaults, so a matplotlibrc changes nothing."""
    fonts = {"font.sans-serif": ["DejaVu Sans"], "pdf.fonttype": 42}
    styles = ["default", sns.axes_style("ticks"), sns.plotting_context("paper", 0.95), fonts]
    with coloured(palette), matplotlib.style.context(styles):
        yield


def letter(index: int) -> str:
    """Return the name of a panel: (a) to (z), and then (aa), (bb) and so on."""
    laps, place = divmod(index, len(ascii_lowercase))
    letters = ascii_lowercase[place] * (laps + 1)
    return f"({letters})"


def as_png(figure: Figure, metadata: Mapping[str, str]) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=DPI, metadata=dict(metadata))
    return buffer.getvalue()


def as_pdf(pages: Iterable[Figure], metadata: Mapping[str, str], dpi: int = DPI) -> bytes:
    """Return a PDF without the date that it would otherwise hold."""
    buffer = io.BytesIO()
    with PdfPages(buffer, metadata={**metadata, "CreationDate": None}) as pdf:
        for page in pages:
            pdf.savefig(page, dpi=dpi)
    return buffer.getvalue()
