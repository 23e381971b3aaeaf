"""One look for every figure, and the same bytes each time it is drawn."""

import io
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

import matplotlib.style
import seaborn as sns
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

from spatialpgg.errors import Refusal
from spatialpgg.model.game import Game

WIDTH = 7.2  # inches: two columns of a journal
DPI = 200

# In both palettes plain cooperators are light, defectors middling and punishers dark, so a grey print tells them apart.
DEFECTOR_RED = "#f8473a"
COOPERATOR_GREEN = "#8cff70"
PUNISHER_GREENS = ("#08621e", "#010d04")  # for cells from 1 to the highest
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
    strategies: tuple[str, ...]  # of a game of one's own: the defectors, and then the others in their order


PALETTES = {
    "paper": Palette(
        DEFECTOR_RED,
        COOPERATOR_GREEN,
        PUNISHER_GREENS,
        ("#e0201c", "#2cc42c", "#0a5416"),
        {"continuous": CONTINUOUS_BLUE, "discontinuous": DISCONTINUOUS_RED, "undecided": UNDECIDED_GREY},
        tuple(sns.color_palette("tab10").as_hex()),
        ("#e8392f", "#2a4fd0", "#7fdc5a", "#f7c531", "#1c1c1c", "#b36fd9", "#4fd3dd", "#8c564b"),
    ),
    # Orange against blue survives the loss of red or of green cones. The cycle is Okabe and Ito's, without its yellow.
    "colorblind": Palette(
        "#e58a00",
        "#cfeaff",
        ("#1c55a8", "#040b22"),
        ("#e58a00", "#3d8fd6", "#0c2a66"),
        {"continuous": "#0a3d8f", "discontinuous": "#e07b00", "undecided": "#7a7a7a"},
        ("#0072b2", "#e69f00", "#000000", "#56b4e9", "#d55e00", "#009e73", "#cc79a7"),
        ("#e69f00", "#0b3f8c", "#00b386", "#8fd0f7", "#1c1c1c", "#cc79a7", "#f0e442", "#d55e00"),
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


def player_colours(game: Game, palette: str | None = None) -> dict[str, str]:
    colour_set = getattr(colours(palette), game.colouring.colour_set)
    return {name: colour_set[place] for name, place in game.colouring.places.items()}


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


def as_png(figure: Figure, metadata: Mapping[str, str]) -> bytes:
    figure.savefig(buffer := io.BytesIO(), format="png", dpi=DPI, metadata=dict(metadata))
    return buffer.getvalue()


def as_pdf(pages: Iterable[Figure], metadata: Mapping[str, str]) -> bytes:
    """Without the date, which a PDF would otherwise hold."""
    with PdfPages(buffer := io.BytesIO(), metadata={**metadata, "CreationDate": None}) as pdf:
        for page in pages:
            pdf.savefig(page, dpi=DPI)
    return buffer.getvalue()
