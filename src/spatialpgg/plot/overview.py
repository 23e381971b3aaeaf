"""A first look at a run file, for `spatialpgg show`."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure

from spatialpgg.analysis.ensemble import batch_dims, single_runs
from spatialpgg.games.registry import game_of
from spatialpgg.plot.cells import cells_at, final_cells
from spatialpgg.plot.labels import run_label, wrapped
from spatialpgg.plot.painter import Painter
from spatialpgg.plot.series import draw_runs, draw_shares
from spatialpgg.plot.style import WIDTH

MOST_LATTICES = 4


def overview(runs: xr.Dataset, trait: str | None = None) -> Figure:
    """Return the time series of all runs, above lattices of the first."""
    figure = Figure((WIDTH, 5.2), layout="constrained")
    top, bottom = figure.subfigures(2, 1, squeeze=False).flat
    first = next(single_runs(runs))
    _draw_time_series(top.add_subplot(), runs, first)
    _draw_lattices(bottom, first, trait)

    which = "The first run" if batch_dims(runs) else "The run"
    caption = f"{which}: {game_of(first.attrs).title}, {run_label(first)}, seed {first['seed'].item()}"
    bottom.supxlabel(wrapped(caption, 115), fontsize="medium")
    return figure


def _draw_time_series(ax: Axes, runs: xr.Dataset, first: xr.Dataset) -> None:
    if batch_dims(runs):
        draw_runs(ax, runs, game_of(runs.attrs).sides.share)
    else:
        draw_shares(ax, first)
        ax.legend(frameon=False, loc="upper left", bbox_to_anchor=(1, 1))


def _draw_lattices(figure: SubFigure, run: xr.Dataset, trait: str | None) -> None:
    rounds = _rounds_to_show(run)
    lattices = [cells_at(run, round_, trait) for round_ in rounds[:-1]]
    lattices.append(final_cells(run, trait))

    painter = Painter(run, lattices, trait)
    axes = figure.subplots(1, len(rounds), squeeze=False)[0]
    for ax, round_, cells in zip(axes, rounds, lattices, strict=True):
        painter.draw(ax, cells)
        ax.set(xlabel=f"round {round_}")
    beside_last = axes[-1].inset_axes((1.06, 0, 0.06, 1))
    painter.label(figure.colorbar(painter.scale, cax=beside_last))


def _rounds_to_show(run: xr.Dataset) -> list[int]:
    """Return evenly spread rounds among those of which the run holds a lattice. The last is its last round."""
    held = {run.attrs["rounds"]}
    if "snapshot" in run.dims:
        held.update(run["snapshot"].to_numpy())
    rounds = sorted(held)
    places = np.linspace(0, len(rounds) - 1, MOST_LATTICES).round().astype(int)
    return [rounds[place] for place in np.unique(places)]
