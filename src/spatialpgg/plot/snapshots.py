"""Pictures of the lattice: defectors in one colour, and cooperators in another, darker for higher π."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colorbar import Colorbar
from matplotlib.colors import BoundaryNorm, LinearSegmentedColormap, ListedColormap
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.ticker import MaxNLocator
from PIL import Image

from spatialpgg.analysis.showing import RULE
from spatialpgg.measure.ensemble import lattice_at
from spatialpgg.model.parameters import AXES
from spatialpgg.plot.style import WIDTH, colours, equations, letter

MOST_PIXELS = 2048  # across one lattice. matplotlib takes tens of bytes for each.


class Series(NamedTuple):
    run: xr.Dataset
    outcomes: dict[str, int]  # how many seeds ended with each set of survivors, the shown one first


def snapshot_figure(rows: Sequence[Series]) -> Figure:
    across = max(row.run.sizes["snapshot"] for row in rows)
    side = (WIDTH - 0.8) / max(across, 3)
    figure = Figure((WIDTH, 0.2 + len(rows) * (side + 0.43)), layout="constrained")
    halves = figure.add_gridspec(1, 2, width_ratios=[WIDTH - 0.7, 0.7])
    pictures, margin = figure.add_subfigure(halves[0]), figure.add_subfigure(halves[1])
    highest = max(1, *(int(row.run["activity"].max()) for row in rows))
    scale = colour_scale(highest)

    index = 0
    for strip, (run, outcomes) in zip(pictures.subfigures(len(rows), 1, squeeze=False).flat, rows, strict=True):
        strip.suptitle(_heading(run, outcomes), x=0.01, ha="left", fontsize="medium")
        for place, round_ in enumerate(run["snapshot"].to_numpy()):
            ax = strip.add_subplot(1, across, place + 1)
            draw_lattice(ax, lattice_at(run, round_), scale)
            ax.set_xlabel(f"{letter(index)} round {round_}")
            index += 1

    label_scale(margin.colorbar(scale, cax=margin.add_axes((0.1, 0.12, 0.2, 0.76))))
    figure.supxlabel(f"{settings_of(rows[0].run)}. {RULE}", fontsize="small")
    return figure


def settings_of(run: xr.Dataset) -> str:
    point = {str(name): run[name].item() for name in AXES} | {"size": run.attrs["size"]}
    return f"{equations(point)}, {run.attrs['start']} start"


def _heading(run: xr.Dataset, outcomes: dict[str, int]) -> str:
    (shown, count), *others = outcomes.items()
    model = "Adaptive" if run.attrs["punishment"] == "adaptive" else "Steady (P: punishers)"
    rest = ", as shown; " + ", ".join(f"{name} in {number}" for name, number in others) if others else ""
    return f"{model}: at round {run.attrs['rounds']}, {shown} in {count} of {sum(outcomes.values())} seeds{rest}"


def colour_scale(highest: int, palette: str | None = None) -> ScalarMappable:
    """One colour for each of -1, a defector, and π = 0 to `highest`."""
    chosen, highest = colours(palette), max(1, highest)
    punishers = LinearSegmentedColormap.from_list("punishers", chosen.punishers)(np.linspace(0, 1, highest))
    listed = ListedColormap([chosen.defector, chosen.cooperator, *punishers])
    return ScalarMappable(BoundaryNorm(np.arange(-1.5, highest + 1), highest + 2), listed)


def label_scale(bar: Colorbar) -> None:
    """`bar` shows a `colour_scale`."""
    highest = bar.cmap.N - 2
    ticks = [int(tick) for tick in MaxNLocator(8, integer=True).tick_values(0, highest) if 0 <= tick <= highest]
    bar.set_ticks([-1, *ticks], labels=["D", *map(str, ticks)])
    bar.set_label(r"punishing activity $\pi$")
    bar.minorticks_off()


def lattice_pixels(lattice: np.ndarray, scale: ScalarMappable) -> np.ndarray:
    """RGBA bytes over (y, x). A lattice of more than MOST_PIXELS across is averaged in square blocks."""
    # Rolled, so that -1 indexes the defectors' colour.
    table = np.roll(scale.cmap(np.arange(scale.cmap.N), bytes=True), -1, axis=0)
    block = -(-len(lattice) // MOST_PIXELS)
    strips = (lattice[y : y + 64 * block] for y in range(0, len(lattice), 64 * block))
    return np.concatenate([Image.fromarray(table[strip]).reduce(block) for strip in strips])


def draw_lattice(ax: Axes, lattice: np.ndarray, scale: ScalarMappable | None = None) -> AxesImage:
    """`lattice` is over (y, x), with -1 for a defector and else π. `scale` must reach its highest π."""
    pixels = lattice_pixels(lattice, scale or colour_scale(int(lattice.max())))
    ax.set(xticks=[], yticks=[])
    extent = (-0.5, lattice.shape[1] - 0.5, -0.5, lattice.shape[0] - 0.5)
    return ax.imshow(pixels, origin="lower", extent=extent, interpolation="none" if len(lattice) < 400 else "auto")
