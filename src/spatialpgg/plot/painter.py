"""One population as a picture, in the colours of its strategies or of a trait."""

from collections.abc import Iterable

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colorbar import Colorbar
from matplotlib.colors import BoundaryNorm, LinearSegmentedColormap, ListedColormap, Normalize
from matplotlib.image import AxesImage
from matplotlib.ticker import MaxNLocator
from PIL import Image

from spatialpgg.analysis.shown_run import in_view
from spatialpgg.games.registry import game_of
from spatialpgg.model.lattices import LATTICES
from spatialpgg.plot.geometry import MOST_PIXELS, OUTSIDE, sites_of_graph, sites_of_lattice
from spatialpgg.plot.style import colours, player_colours


class Painter:
    """Draws populations of this run's game and lattice on one scale, which covers all of `populations`."""

    def __init__(
        self, run: xr.Dataset, populations: Iterable[np.ndarray], trait: str | None = None, palette: str | None = None
    ) -> None:
        self.game, self.trait, self.lattice = game_of(run.attrs), trait, run.attrs.get("lattice", "square")
        self.sites = sites_of_graph(run["degree"].to_numpy()) if self.game.is_on_graph else None
        extremes = np.array([(cells.min(), cells.max()) for cells in populations])
        if trait:
            self.scale = ScalarMappable(Normalize(extremes.min(), extremes.max() + (np.ptp(extremes) == 0)), "viridis")
        elif not self.game.colouring.shaded_trait:
            listed = ListedColormap(list(player_colours(self.game, palette).values()))
            self.scale = ScalarMappable(BoundaryNorm(np.arange(listed.N + 1) - 0.5, listed.N), listed)
        else:
            self.scale = colour_scale(int(extremes.max()), palette)

    def label(self, bar: Colorbar) -> None:
        """`bar` shows the scale."""
        bar.set_label(self.trait or self.game.cell_label)
        bar.minorticks_off()
        if not self.trait and not self.game.colouring.shaded_trait:
            bar.set_ticks(range(len(self.game.strategies)), labels=list(self.game.strategies))
        elif not self.trait:
            highest = bar.cmap.N - 2
            ticks = [int(tick) for tick in MaxNLocator(8, integer=True).tick_values(0, highest) if 0 <= tick <= highest]
            bar.set_ticks([-1, *ticks], labels=[self.game.sides.defectors, *map(str, ticks)])

    def pixels(self, cells: np.ndarray) -> np.ndarray:
        """RGBA bytes over (y, x). A lattice of more than MOST_PIXELS across is averaged in square blocks."""
        cells, sites = in_view(self.lattice, cells), self.sites
        if sites is None and LATTICES[self.lattice].slanted:
            sites = sites_of_lattice(self.lattice, cells.shape)
        if sites is not None:
            return np.where((sites == OUTSIDE)[..., None], np.uint8(255), self._coloured(cells.ravel())[sites])
        block = -(-len(cells) // MOST_PIXELS)
        strips = (cells[y : y + 64 * block] for y in range(0, len(cells), 64 * block))
        return np.concatenate([Image.fromarray(self._coloured(strip)).reduce(block) for strip in strips])

    def draw(self, ax: Axes, cells: np.ndarray) -> AxesImage:
        pixels, cells = self.pixels(cells), in_view(self.lattice, cells)
        is_square = self.sites is None and not LATTICES[self.lattice].slanted
        up, across = (cells if is_square else pixels).shape[:2]
        ax.set(xticks=[], yticks=[], frame_on=self.sites is None)
        extent = (-0.5, across - 0.5, -0.5, up - 0.5)
        return ax.imshow(pixels, origin="lower", extent=extent, interpolation="none" if up < 400 else "auto")

    def _coloured(self, cells: np.ndarray) -> np.ndarray:
        if self.trait:
            return np.asarray(self.scale.cmap(self.scale.norm(cells), bytes=True))
        table = self.scale.cmap(np.arange(self.scale.cmap.N), bytes=True)
        return np.roll(table, min(self.game.cells.values()), axis=0)[cells]  # so that -1 indexes the first colour


def colour_scale(highest: int, palette: str | None = None) -> ScalarMappable:
    """For the paper's game: one colour for each of -1, a defector, and 0 to `highest`."""
    chosen, highest = colours(palette), max(1, highest)
    punishers = LinearSegmentedColormap.from_list("punishers", chosen.punishers)(np.linspace(0, 1, highest))
    listed = ListedColormap([chosen.defector, chosen.cooperator, *punishers])
    return ScalarMappable(BoundaryNorm(np.arange(-1.5, highest + 1), highest + 2), listed)
