"""Time series of runs."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from spatialpgg.analysis.cycles import averaged, has_averages, may_hide_a_cycle
from spatialpgg.analysis.formula_values import values_in_time
from spatialpgg.games.observable_formulas import observable_formula
from spatialpgg.games.registry import game_of
from spatialpgg.model.run import AVERAGED, SAMPLES_PER_STRIDE
from spatialpgg.plot.colouring import player_colours, player_name
from spatialpgg.plot.grid import look
from spatialpgg.plot.labels import axis_label, described, listed
from spatialpgg.plot.sawtooth import AVERAGES_NOTE, LEVELLED_NOTE, SAMPLES_NOTE, alternates, levelled

MOST_NAMED = 12  # curves in a legend


def draw_shares(ax: Axes, run: xr.Dataset) -> None:
    """Draw the share of each kind of player in a single run."""
    game = game_of(run.attrs)
    colours = player_colours(game)
    observables = []
    for player, (observable, label) in game.players.items():
        _draw_series(ax, run, observable, color=colours[player], linewidth=1, label=player_name(player, label))
        observables.append(observable)
    _set_time_axis(ax, run, observables)
    ax.set(ylim=(-0.02, 1.02), ylabel="share of sites")


def draw_runs(ax: Axes, runs: xr.Dataset, observable: str) -> None:
    """Draw a line for each run, with a colour for each point of the batch. Of many points, the legend names some."""
    runs = _only_series(runs)
    swept = _swept_dims(runs)
    places = list(np.ndindex(*(runs.sizes[dim] for dim in swept)))
    named = np.linspace(0, len(places) - 1, min(len(places), MOST_NAMED)).round()

    for number, place in enumerate(places):
        point = runs.isel(dict(zip(swept, place, strict=True)))
        colour = look(number, len(places))["color"]
        label = _point_label(runs, point, swept) if number in named else ""
        for seed in range(point.sizes.get("seed", 1)):
            run = point.isel(seed=seed, missing_dims="ignore")
            _draw_series(ax, run, observable, color=colour, linewidth=0.8, label=label if seed == 0 else "")

    _set_time_axis(ax, runs, [observable])
    ax.set_ylabel(axis_label(game_of(runs.attrs), observable))
    _, labels = ax.get_legend_handles_labels()
    if labels and swept:
        ax.legend(fontsize="x-small", frameon=False, loc="upper left", bbox_to_anchor=(1, 1))


def _only_series(runs: xr.Dataset) -> xr.Dataset:
    """Return the variables that are over time, with the rounds in rising order."""
    series_held = game_of(runs.attrs).series_held
    series = runs[[name for name in runs.data_vars if str(name).removeprefix(AVERAGED) in series_held]]
    return series.sortby("time") if "time" in series.dims else series.expand_dims("time")


def _swept_dims(runs: xr.Dataset) -> list[str]:
    """Return the dimensions along which points lie: parameters, and any that stacking or joining has made."""
    parameters = [axis for axis in game_of(runs.attrs).axes if axis in runs.dims]
    known = (*parameters, "seed", "time", "species")
    others = [str(dim) for dim in runs.dims if dim not in known]
    return parameters + others


def _point_label(runs: xr.Dataset, point: xr.Dataset, swept: list[str]) -> str:
    """Name a point by the coordinates that tell it from the others."""
    game = game_of(runs.attrs)
    parameters = {}
    others = []
    for key, coordinate in runs.coords.items():
        if not coordinate.dims or not set(coordinate.dims) <= set(swept):
            continue
        value = point[key].item()
        if key in game.axes:
            parameters[key] = value
        elif not isinstance(value, tuple):  # which only repeats the coordinates that were stacked
            others.append(f"{key} = {value}")
    return listed(described(game, parameters), *others)


def _draw_series(ax: Axes, run: xr.Dataset, observable: str, **style: Any) -> None:
    game = game_of(run.attrs)
    formula = observable_formula(game, observable)
    if has_averages(run) and formula.is_linear:
        run = averaged(run)
    time = run["time"].to_numpy()
    values = values_in_time(game, run, formula)
    if alternates(game, run.attrs, observable, time):
        values = levelled(time, values)
    ax.plot(time, values, marker="o" if len(time) == 1 else "", **style)


def _set_time_axis(ax: Axes, runs: xr.Dataset, observables: list[str]) -> None:
    if "time" not in runs.coords:
        ax.set(xticks=[], xlabel="round unknown")
        return
    ax.set_xlabel(_time_label(runs, observables))
    time = runs["time"].to_numpy()
    if time[0] == time[-1]:
        ax.set_xticks(time[:1])
    else:
        ax.set_xlim(time[0], time[-1])


def _time_label(runs: xr.Dataset, observables: list[str]) -> str:
    """Return the label of the axis, which says so if a curve is not simply that of every round."""
    game = game_of(runs.attrs)
    time = runs["time"].to_numpy()
    if any(alternates(game, runs.attrs, observable, time) for observable in observables):
        return f"round ({LEVELLED_NOTE})"
    skips_rounds = time[-1] > SAMPLES_PER_STRIDE
    if skips_rounds and has_averages(runs):
        return f"round\n({AVERAGES_NOTE})"
    if skips_rounds and may_hide_a_cycle(runs):
        return f"round\n({SAMPLES_NOTE})"
    return "round"
