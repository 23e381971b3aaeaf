"""Series of lattice pictures in the paper's colours: defectors red, cooperators green, darker for higher π."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import xarray as xr
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, LinearSegmentedColormap, ListedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from spatialpgg.analysis.showing import RULE
from spatialpgg.plot.style import COOPERATOR_GREEN, DEFECTOR_RED, PUNISHER_GREENS, WIDTH, equations, letter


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
    scale = _colour_scale(highest)

    index = 0
    for strip, (run, outcomes) in zip(pictures.subfigures(len(rows), 1, squeeze=False).flat, rows, strict=True):
        strip.suptitle(_heading(run, outcomes), x=0.01, ha="left", fontsize="medium")
        lattices = np.where(run["strategy"], run["activity"], -1)
        for place, (round_, lattice) in enumerate(zip(run["snapshot"].to_numpy(), lattices, strict=True)):
            ax = strip.add_subplot(1, across, place + 1, xticks=[], yticks=[])
            ax.imshow(scale.to_rgba(lattice), origin="lower", interpolation="none" if len(lattice) < 400 else "auto")
            ax.set_xlabel(f"{letter(index)} round {round_}")
            index += 1

    ticks = [int(tick) for tick in MaxNLocator(8, integer=True).tick_values(0, highest) if 0 <= tick <= highest]
    bar = margin.colorbar(scale, cax=margin.add_axes((0.1, 0.12, 0.2, 0.76)), label=r"punishing activity $\pi$")
    bar.set_ticks([-1, *ticks], labels=["D", *map(str, ticks)])
    bar.minorticks_off()
    first = rows[0].run
    point = {name: first[name].item() for name in ("r", "alpha", "delta", "noise")} | {"size": first.attrs["size"]}
    figure.supxlabel(f"{equations(point)}, {first.attrs['start']} start. {RULE}", fontsize="small")
    return figure


def _heading(run: xr.Dataset, outcomes: dict[str, int]) -> str:
    (shown, count), *others = outcomes.items()
    model = "Adaptive" if run.attrs["punishment"] == "adaptive" else "Steady (P: punishers)"
    rest = ", as shown; " + ", ".join(f"{name} in {number}" for name, number in others) if others else ""
    return f"{model}: at round {run.attrs['rounds']}, {shown} in {count} of {sum(outcomes.values())} seeds{rest}"


def _colour_scale(highest: int) -> ScalarMappable:
    greens = LinearSegmentedColormap.from_list("punishers", PUNISHER_GREENS)(np.linspace(0, 1, highest))
    colours = ListedColormap([DEFECTOR_RED, COOPERATOR_GREEN, *greens])
    return ScalarMappable(BoundaryNorm(np.arange(-1.5, highest + 1), highest + 2), colours)
