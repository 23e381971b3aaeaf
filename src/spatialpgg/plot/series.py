"""The course of runs in time."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from spatialpgg.measure.curves import series_of
from spatialpgg.measure.ensemble import single_runs
from spatialpgg.model.parameters import AXES
from spatialpgg.plot.grid import look
from spatialpgg.plot.labels import axis_label, described
from spatialpgg.plot.style import colours

MOST_NAMED = 12  # curves in a legend
STRATEGIES = {"D": ("rho_d", "defectors"), "C": ("rho_plain", r"$\pi$ = 0"), "P": ("rho_punishers", r"$\pi$ > 0")}
STEADY_NAMES = {"D": "defectors", "C": "plain cooperators", "P": "punishers"}


def draw_shares(ax: Axes, run: xr.Dataset) -> None:
    """Of a single run."""
    for strategy, (observable, name) in STRATEGIES.items():
        label = name if strategy == "D" else f"cooperators, {name}"
        label = STEADY_NAMES[strategy] if run.attrs["punishment"] == "steady" else label
        ax.plot(run["time"], series_of(run, observable), color=colours().strategies[strategy], linewidth=1, label=label)
    ax.set(xlim=(0, max(1, run["time"].max())), ylim=(-0.02, 1.02), xlabel="round", ylabel="share of sites")


def draw_runs(ax: Axes, runs: xr.Dataset, observable: str) -> None:
    """A colour for each point of the batch, and a line for each seed. Of many points, the legend names some."""
    swept, seeds = [axis for axis in AXES if axis in runs.dims], runs.sizes.get("seed", 1)
    count = int(np.prod([runs.sizes[axis] for axis in swept]))
    named = np.linspace(0, count - 1, min(count, MOST_NAMED)).round()
    for index, run in enumerate(single_runs(runs.transpose(*swept, ...))):
        point, first = index // seeds, index % seeds == 0
        label = described({axis: run[axis].item() for axis in swept}) if first and point in named else ""
        ax.plot(run["time"], series_of(run, observable), color=look(point, count)["color"], linewidth=0.8, label=label)
    ax.set(xlim=(0, max(1, runs["time"].max())), xlabel="round", ylabel=axis_label(observable))
    if swept:
        ax.legend(fontsize="x-small", frameon=False, loc="upper left", bbox_to_anchor=(1, 1))
