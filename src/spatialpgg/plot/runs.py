"""The course of runs in time."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from spatialpgg.analysis.cycles import averaged, has_averages, may_hide_a_cycle
from spatialpgg.games.registry import game_of
from spatialpgg.model.run import AVERAGED, SAMPLES_PER_STRIDE
from spatialpgg.plot.grid import look
from spatialpgg.plot.labels import axis_label, described
from spatialpgg.plot.sawtooth import AVERAGES_NOTE, NOTE, SAMPLES_NOTE, alternates, levelled
from spatialpgg.plot.style import player_colours

MOST_NAMED = 12  # curves in a legend


def draw_shares(ax: Axes, run: xr.Dataset) -> None:
    """Of a single run."""
    game = game_of(run.attrs)
    for (observable, label), colour in zip(game.players.values(), player_colours(game).values(), strict=True):
        _draw_series(ax, run, observable, color=colour, linewidth=1, label=label)
    _frame(ax, run, *(observable for observable, _ in game.players.values()))
    ax.set(ylim=(-0.02, 1.02), ylabel="share of sites")


def draw_runs(ax: Axes, runs: xr.Dataset, observable: str) -> None:
    """A colour for each point of the batch, and a line for each seed. Of many points, the legend names some."""
    game = game_of(runs.attrs)
    runs = runs[[name for name in runs.data_vars if str(name).removeprefix(AVERAGED) in game.series_held]]
    runs = runs.sortby("time") if "time" in runs.dims else runs.expand_dims("time")
    swept = [axis for axis in game.axes if axis in runs.dims]
    swept += [
        str(dim) for dim in runs.dims if dim not in (*swept, "seed", "time", "species")
    ]  # as from stacking or joining
    points = list(np.ndindex(*(runs.sizes[dim] for dim in swept)))
    named = np.linspace(0, len(points) - 1, min(len(points), MOST_NAMED)).round()
    for number, place in enumerate(points):
        point = runs.isel(dict(zip(swept, place, strict=True)))
        label = _name(runs, point, swept) if number in named else ""
        for seed in range(point.sizes.get("seed", 1)):
            run, colour = point.isel(seed=seed, missing_dims="ignore"), look(number, len(points))["color"]
            _draw_series(ax, run, observable, color=colour, linewidth=0.8, label="" if seed else label)
    _frame(ax, runs, observable)
    ax.set_ylabel(axis_label(game, observable))
    if ax.get_legend_handles_labels()[1] and swept:
        ax.legend(fontsize="x-small", frameon=False, loc="upper left", bbox_to_anchor=(1, 1))


def _name(runs: xr.Dataset, point: xr.Dataset, swept: list[str]) -> str:
    """By the coordinates that tell the points apart."""
    game = game_of(runs.attrs)
    own = {key: point[key].item() for key, each in runs.coords.items() if each.dims and set(each.dims) <= set(swept)}
    others = [f"{key} = {value}" for key, value in own.items() if key not in game.axes and not isinstance(value, tuple)]
    return ", ".join(filter(None, [described(game, {key: own[key] for key in game.axes if key in own}), *others]))


def _draw_series(ax: Axes, run: xr.Dataset, observable: str, **style: Any) -> None:
    run = averaged(run) if has_averages(run) else run
    time, values = run["time"].to_numpy(), game_of(run.attrs).series(run, observable)
    values = levelled(time, values) if alternates(game_of(run.attrs), run.attrs, observable, time) else values
    ax.plot(time, values, marker="o" if len(time) == 1 else "", **style)


def _frame(ax: Axes, runs: xr.Dataset, *observables: str) -> None:
    time = runs["time"].to_numpy()
    if any(alternates(game_of(runs.attrs), runs.attrs, observable, time) for observable in observables):
        ax.set_xlabel(f"round ({NOTE})")
    elif time[-1] > SAMPLES_PER_STRIDE and has_averages(runs):
        ax.set_xlabel(f"round\n({AVERAGES_NOTE})")
    elif time[-1] > SAMPLES_PER_STRIDE and may_hide_a_cycle(runs):
        ax.set_xlabel(f"round\n({SAMPLES_NOTE})")
    else:
        ax.set_xlabel("round")
    if "time" not in runs.coords:
        ax.set(xticks=[], xlabel="round unknown")
    elif time[0] == time[-1]:
        ax.set_xticks(time[:1])
    else:
        ax.set_xlim(time[0], time[-1])
