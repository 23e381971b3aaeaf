"""A first look at a run file."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from spatialpgg.measure.ensemble import lattice_at, single_runs
from spatialpgg.plot.series import draw_runs, draw_shares
from spatialpgg.plot.snapshots import colour_scale, draw_lattice, label_scale, settings_of
from spatialpgg.plot.style import WIDTH

MOST_LATTICES = 4


def overview(runs: xr.Dataset) -> Figure:
    """The time series of all runs, above lattices of the first."""
    figure, run = Figure((WIDTH, 5.2), layout="constrained"), next(single_runs(runs))
    top, bottom = figure.subfigures(2, 1, squeeze=False).flat
    ax = top.add_subplot()
    if runs["rho_c"].ndim > 1:
        draw_runs(ax, runs, "rho_c")
    else:
        draw_shares(ax, run)
        ax.legend(frameon=False, loc="upper left", bbox_to_anchor=(1, 1))
    rounds = sorted({*(run["snapshot"].to_numpy() if "snapshot" in run.dims else ()), run.attrs["rounds"]})
    shown = [rounds[place] for place in np.unique(np.linspace(0, len(rounds) - 1, MOST_LATTICES).round().astype(int))]
    lattices = [*(lattice_at(run, round_) for round_ in shown[:-1]), run["final_state"].to_numpy()]
    scale, axes = (
        colour_scale(max(int(each.max()) for each in lattices)),
        bottom.subplots(1, len(shown), squeeze=False)[0],
    )
    for ax, round_, lattice in zip(axes, shown, lattices, strict=True):
        draw_lattice(ax, lattice, scale)
        ax.set(xlabel=f"round {round_}")
    label_scale(bottom.colorbar(scale, cax=axes[-1].inset_axes((1.06, 0, 0.06, 1))))
    which = "The first run" if runs["rho_c"].ndim > 1 else "The run"
    about = f"{which}: {run.attrs['punishment']} punishment, {settings_of(run)}, seed {run['seed'].item()}"
    bottom.supxlabel(about, fontsize="medium")
    return figure
