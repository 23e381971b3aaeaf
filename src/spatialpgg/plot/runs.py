"""The course of runs in time."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from spatialpgg.analysis.ensemble import single_runs
from spatialpgg.games import game_of
from spatialpgg.plot.grid import look
from spatialpgg.plot.labels import axis_label, described
from spatialpgg.plot.style import colours

MOST_NAMED = 12  # curves in a legend


def draw_shares(ax: Axes, run: xr.Dataset) -> None:
    """Of a single run."""
    game = game_of(run.attrs)
    for (observable, label), colour in zip(game.players.values(), colours().players, strict=True):
        ax.plot(run["time"], game.series(run, observable), color=colour, linewidth=1, label=label)
    ax.set(xlim=(0, max(1, run["time"].max())), ylim=(-0.02, 1.02), xlabel="round", ylabel="share of sites")


def draw_runs(ax: Axes, runs: xr.Dataset, observable: str) -> None:
    """A colour for each point of the batch, and a line for each seed. Of many points, the legend names some."""
    game = game_of(runs.attrs)
    swept, seeds = [axis for axis in game.axes if axis in runs.dims], runs.sizes.get("seed", 1)
    count = int(np.prod([runs.sizes[axis] for axis in swept]))
    named = np.linspace(0, count - 1, min(count, MOST_NAMED)).round()
    for index, run in enumerate(single_runs(runs)):
        point, first = index // seeds, index % seeds == 0
        label = described(game, {axis: run[axis].item() for axis in swept}) if first and point in named else ""
        colour = look(point, count)["color"]
        ax.plot(run["time"], game.series(run, observable), color=colour, linewidth=0.8, label=label)
    ax.set(xlim=(0, max(1, runs["time"].max())), xlabel="round", ylabel=axis_label(game, observable))
    if swept:
        ax.legend(fontsize="x-small", frameon=False, loc="upper left", bbox_to_anchor=(1, 1))
