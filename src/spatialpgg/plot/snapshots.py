"""Pictures of the lattice: defectors in one colour, and cooperators in another, darker for a higher trait."""

from collections.abc import Sequence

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

from spatialpgg.analysis.shown_run import RULE, Series
from spatialpgg.games import game_of
from spatialpgg.model.game import Game
from spatialpgg.plot.labels import described, equations
from spatialpgg.plot.style import WIDTH, colours, letter

MOST_PIXELS = 2048  # across one lattice. matplotlib takes tens of bytes for each.


def snapshot_figure(rows: Sequence[Series]) -> Figure:
    across = max(row.run.sizes["snapshot"] for row in rows)
    side = (WIDTH - 0.8) / max(across, 3)
    figure = Figure((WIDTH, 0.2 + len(rows) * (side + 0.43)), layout="constrained")
    halves = figure.add_gridspec(1, 2, width_ratios=[WIDTH - 0.7, 0.7])
    pictures, margin = figure.add_subfigure(halves[0]), figure.add_subfigure(halves[1])
    game, scale = game_of(rows[0].run.attrs), scale_for([row.run for row in rows])

    index = 0
    for strip, (run, outcomes) in zip(pictures.subfigures(len(rows), 1, squeeze=False).flat, rows, strict=True):
        strip.suptitle(_heading(run, outcomes), x=0.01, ha="left", fontsize="medium")
        for place, round_ in enumerate(run["snapshot"].to_numpy()):
            ax = strip.add_subplot(1, across, place + 1)
            draw_lattice(ax, game.snapshot(run, round_), scale)
            ax.set_xlabel(f"{letter(index)} round {round_}")
            index += 1

    label_scale(game, margin.colorbar(scale, cax=margin.add_axes((0.1, 0.12, 0.2, 0.76))))
    figure.supxlabel(f"{settings_of(rows[0].run)}. {RULE}", fontsize="small")
    return figure


def settings_of(run: xr.Dataset) -> str:
    game = game_of(run.attrs)
    point = {name: run[name].item() for name in game.axes} | {"size": run.attrs["size"]}
    return f"{equations(game, point)}, {described(game, {'start': run.attrs['start']})}"


def _heading(run: xr.Dataset, outcomes: dict[str, int]) -> str:
    (shown, count), *others = outcomes.items()
    game = game_of(run.attrs)
    further = [f" ({name}: {game.players[name][1]})" for name, each in game.strategies.items() if each.side != name]
    model = run.attrs[game.variant.name].capitalize() + "".join(further)
    rest = ", as shown; " + ", ".join(f"{name} in {number}" for name, number in others) if others else ""
    return f"{model}: at round {run.attrs['rounds']}, {shown} in {count} of {sum(outcomes.values())} seeds{rest}"


def scale_for(runs: Sequence[xr.Dataset]) -> ScalarMappable:
    """One scale for all their snapshots."""
    lattices = (game_of(run.attrs).snapshot(run, round_) for run in runs for round_ in run["snapshot"].data)
    return colour_scale(max(int(lattice.max()) for lattice in lattices))


def colour_scale(highest: int, palette: str | None = None) -> ScalarMappable:
    """One colour for each of -1, a defector, and 0 to `highest`."""
    chosen, highest = colours(palette), max(1, highest)
    punishers = LinearSegmentedColormap.from_list("punishers", chosen.punishers)(np.linspace(0, 1, highest))
    listed = ListedColormap([chosen.defector, chosen.cooperator, *punishers])
    return ScalarMappable(BoundaryNorm(np.arange(-1.5, highest + 1), highest + 2), listed)


def label_scale(game: Game, bar: Colorbar) -> None:
    """`bar` shows a `colour_scale`."""
    highest = bar.cmap.N - 2
    ticks = [int(tick) for tick in MaxNLocator(8, integer=True).tick_values(0, highest) if 0 <= tick <= highest]
    bar.set_ticks([-1, *ticks], labels=[game.sides.defectors, *map(str, ticks)])
    bar.set_label(game.trait)
    bar.minorticks_off()


def lattice_pixels(lattice: np.ndarray, scale: ScalarMappable) -> np.ndarray:
    """RGBA bytes over (y, x). A lattice of more than MOST_PIXELS across is averaged in square blocks."""
    # Rolled, so that -1 indexes the defectors' colour.
    table = np.roll(scale.cmap(np.arange(scale.cmap.N), bytes=True), -1, axis=0)
    block = -(-len(lattice) // MOST_PIXELS)
    strips = (lattice[y : y + 64 * block] for y in range(0, len(lattice), 64 * block))
    return np.concatenate([Image.fromarray(table[strip]).reduce(block) for strip in strips])


def draw_lattice(ax: Axes, lattice: np.ndarray, scale: ScalarMappable) -> AxesImage:
    """`lattice` is over (y, x), with -1 for a defector. `scale` must reach its highest cell."""
    pixels = lattice_pixels(lattice, scale)
    ax.set(xticks=[], yticks=[])
    extent = (-0.5, lattice.shape[1] - 0.5, -0.5, lattice.shape[0] - 0.5)
    return ax.imshow(pixels, origin="lower", extent=extent, interpolation="none" if len(lattice) < 400 else "auto")
