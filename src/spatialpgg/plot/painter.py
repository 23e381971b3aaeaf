"""A lattice as a picture, in the colours of its strategies or of a trait."""

import copy
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Self

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colorbar import Colorbar
from matplotlib.colors import Normalize
from matplotlib.image import AxesImage
from PIL import Image

from spatialpgg.games.registry import game_of
from spatialpgg.model.lattices import LATTICES
from spatialpgg.plot.cells import cells_at, in_view
from spatialpgg.plot.colouring import cell_scale, set_cell_ticks
from spatialpgg.plot.design import current_design
from spatialpgg.plot.geometry import MOST_PIXELS, OUTSIDE, sites_of_graph, sites_of_lattice

WHITE = np.uint8(255)
ROWS_AT_ONCE = 64  # of pixels; the colours of all sites of a large lattice would fill the memory


class Painter:
    """Draws cells of this run's game and lattice on one scale, which covers all of `populations`."""

    def __init__(
        self, run: xr.Dataset, populations: Iterable[np.ndarray], trait: str | None = None, palette: str | None = None
    ) -> None:
        self.game = game_of(run.attrs)
        self.trait = trait
        self.lattice = self.game.lattice_in(run.attrs)
        self.graph_sites = sites_of_graph(run["degree"].to_numpy()) if self.game.is_on_graph else None

        extremes = np.array([(cells.min(), cells.max()) for cells in populations])
        if trait:
            self.scale = _trait_scale(extremes.min(), extremes.max())
        else:
            self.scale = cell_scale(self.game, int(extremes.max()), palette)

    @classmethod
    def for_snapshots(cls, runs: Sequence[xr.Dataset], trait: str | None) -> Self:
        """Return a painter with one scale for all the snapshots of these runs."""

        def populations() -> Iterator[np.ndarray]:
            for run in runs:
                for round_ in run["snapshot"].to_numpy():
                    yield cells_at(run, round_, trait)

        return cls(runs[0], populations(), trait)

    def on_sites_of(self, run: xr.Dataset) -> Self:
        """Return a painter with the same scale for another run. In an ensemble of graphs, that has other hubs."""
        painter = copy.copy(self)
        if self.game.is_on_graph:
            painter.graph_sites = sites_of_graph(run["degree"].to_numpy())
        return painter

    def draw(self, ax: Axes, cells: np.ndarray) -> AxesImage:
        pixels = self.pixels(cells)
        if self._has_square_cells:
            up, across = in_view(self.lattice, cells).shape[:2]
        else:
            up, across = pixels.shape[:2]
        ax.set(xticks=[], yticks=[], frame_on=not self.game.is_on_graph)
        extent = (-0.5, across - 0.5, -0.5, up - 0.5)
        return ax.imshow(pixels, origin="lower", extent=extent, interpolation="none" if up < 400 else "auto")

    def label(self, bar: Colorbar) -> None:
        """Say what the colours mean, on a bar that shows the scale."""
        bar.set_label(self.trait or self.game.cell_label)
        bar.minorticks_off()
        if not self.trait:
            set_cell_ticks(self.game, bar)

    def pixels(self, cells: np.ndarray) -> np.ndarray:
        """Return RGBA bytes over (y, x)."""
        cells = in_view(self.lattice, cells)
        if self._has_square_cells:
            return self._square_pixels(cells)
        sites = sites_of_lattice(self.lattice, cells.shape) if self.graph_sites is None else self.graph_sites
        is_outside = (sites == OUTSIDE)[..., None]
        return np.where(is_outside, WHITE, self._colours_of(cells.ravel())[sites])

    @property
    def _has_square_cells(self) -> bool:
        return not self.game.is_on_graph and not LATTICES[self.lattice].slanted

    def _square_pixels(self, cells: np.ndarray) -> np.ndarray:
        """Each site is a pixel. A lattice of more than MOST_PIXELS across is averaged in square blocks."""
        block = math.ceil(len(cells) / MOST_PIXELS)
        height = ROWS_AT_ONCE * block
        strips = []
        for y in range(0, len(cells), height):
            strip = Image.fromarray(self._colours_of(cells[y : y + height]))
            strips.append(np.asarray(strip.reduce(block)))
        return np.concatenate(strips)

    def _colours_of(self, cells: np.ndarray) -> np.ndarray:
        colour_map = self.scale.cmap
        if self.trait:
            return np.asarray(colour_map(self.scale.norm(cells), bytes=True))
        colours = colour_map(np.arange(colour_map.N), bytes=True)
        lowest_cell = min(self.game.cells.values())
        return np.roll(colours, lowest_cell, axis=0)[cells]  # so that a cell of -1 gets the first colour


def _trait_scale(lowest: float, highest: float) -> ScalarMappable:
    if highest == lowest:
        highest = highest + 1
    return ScalarMappable(Normalize(lowest, highest), current_design().colour_map)
