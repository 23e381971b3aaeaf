"""A first look at a run file."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from spatialpgg.analysis.ensemble import batch_dims, single_runs
from spatialpgg.analysis.shown_run import cells_at
from spatialpgg.games.registry import game_of
from spatialpgg.plot.labels import wrapped
from spatialpgg.plot.painter import Painter
from spatialpgg.plot.runs import draw_runs, draw_shares
from spatialpgg.plot.snapshots import settings_of
from spatialpgg.plot.style import WIDTH

MOST_LATTICES = 4


def overview(runs: xr.Dataset, trait: str | None = None) -> Figure:
    """The time series of all runs, above lattices of the first."""
    figure, run = Figure((WIDTH, 5.2), layout="constrained"), next(single_runs(runs))
    top, bottom = figure.subfigures(2, 1, squeeze=False).flat
    game, ax = game_of(run.attrs), top.add_subplot()
    if batch_dims(runs):
        draw_runs(ax, runs, game.sides.share)
    else:
        draw_shares(ax, run)
        ax.legend(frameon=False, loc="upper left", bbox_to_anchor=(1, 1))
    rounds = sorted({*(run["snapshot"].to_numpy() if "snapshot" in run.dims else ()), run.attrs["rounds"]})
    shown = [rounds[place] for place in np.unique(np.linspace(0, len(rounds) - 1, MOST_LATTICES).round().astype(int))]
    lattices = [cells_at(run, round_, trait) for round_ in (*shown[:-1], None)]
    painter = Painter(run, lattices, trait)
    axes = bottom.subplots(1, len(shown), squeeze=False)[0]
    for ax, round_, lattice in zip(axes, shown, lattices, strict=True):
        painter.draw(ax, lattice)
        ax.set(xlabel=f"round {round_}")
    painter.label(bottom.colorbar(painter.scale, cax=axes[-1].inset_axes((1.06, 0, 0.06, 1))))
    which = "The first run" if batch_dims(runs) else "The run"
    about = f"{which}: {game.title}, {settings_of(run)}, seed {run['seed'].item()}"
    bottom.supxlabel(wrapped(about, 115), fontsize="medium")
    return figure
