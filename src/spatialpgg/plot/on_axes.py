"""The plots that `spatialpgg.plot` offers. Each draws on `ax`, or on a new one, and returns it.

They leave fonts and sizes to your own matplotlib settings. `palette` is "paper" or "colorblind".
"""

import json
from collections.abc import Mapping
from os import PathLike
from typing import Any, get_args

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes

from spatialpgg.as_typed import word
from spatialpgg.measure.ensemble import lattice_at
from spatialpgg.plot import ensembles, thresholds
from spatialpgg.plot.density import DENSITY, draw_density
from spatialpgg.plot.labels import CONDITIONS, varying
from spatialpgg.plot.phase_diagram import draw_lines, label_phases, order_handles
from spatialpgg.plot.plane import Panel, frame, panels_of
from spatialpgg.plot.series import draw_runs
from spatialpgg.plot.snapshots import colour_scale, draw_lattice, label_scale
from spatialpgg.plot.style import coloured
from spatialpgg.products.ensembles import Observable
from spatialpgg.refusal import Refusal
from spatialpgg.results import open_study, table_of

Study = xr.DataTree | str | PathLike[str]  # as opened, or its folder


def time_series(runs: xr.Dataset, observable: str = "rho_c", *, ax: Axes | None = None, palette: str = "paper") -> Axes:
    """An observable against the round, for each run that `simulate` returned."""
    _check_choice("observable", observable, get_args(Observable))
    with coloured(palette):
        draw_runs(ax := ax or _new_axes(), runs, observable)
    return ax


def lattice(
    run: xr.Dataset,
    snapshot: int | None = None,
    *,
    ax: Axes | None = None,
    palette: str = "paper",
    colorbar: bool = True,
) -> Axes:
    """The lattice of one run at the round `snapshot`, or after its last round."""
    if several := [str(dim) for dim in run["rho_c"].dims[:-1] if run.sizes[dim] > 1]:
        raise Refusal(f"run: holds several runs; pick one, as in run.sel({several[0]}={run[several[0]][0].item()})")
    run = run.squeeze(run["rho_c"].dims[:-1])
    if snapshot is not None:
        _check_choice("snapshot", snapshot, run["snapshot"].to_numpy().tolist() if "snapshot" in run.dims else [])
    cells = run["final_state"].to_numpy() if snapshot is None else lattice_at(run, snapshot)
    scale = colour_scale(int(cells.max()), palette)
    draw_lattice(ax := ax or _new_axes(), cells, scale)
    ax.set_xlabel(f"round {run.attrs['rounds'] if snapshot is None else snapshot}")
    if colorbar:
        label_scale(ax.figure.colorbar(scale, ax=ax))
    return ax


def phases(study: Study, name: str, *, ax: Axes | None = None, palette: str = "paper", **where: float) -> Axes:
    """One panel of the phase diagram `name`. Keywords such as `alpha=0.5` pick it, if there are several."""
    panel = _panel(_opened(study), name, where)
    with coloured(palette):
        frame(ax := ax or _new_axes(), panel, panel.crowded_below)
        draw_lines(ax, panel)
        label_phases(ax, panel)
        ax.legend(handles=order_handles(set(panel.lines["order"])), frameon=False, fontsize="small")
    return ax


def densities(study: Study, name: str, *, ax: Axes | None = None, colorbar: bool = True, **where: float) -> Axes:
    """The share of cooperators over that panel; grey where most runs still drift."""
    panel = _panel(_opened(study), name, where)
    frame(ax := ax or _new_axes(), panel, panel.crowded_below)
    mesh = draw_density(ax, panel)
    if colorbar:
        ax.figure.colorbar(mesh, ax=ax, label=DENSITY)
    return ax


def chart(study: Study, name: str, *, ax: Axes | None = None, palette: str = "paper", **where: Any) -> Axes:
    """The table of the curves, outcomes, thresholds, profile, conversions or costs `name`. Keywords pick its rows."""
    study = _opened(study)
    product = _product(study, name, "curves", "outcomes", "thresholds", "profile", "conversions", "costs")
    table = _picked(table_of(_group(study, name)), where)
    if product["kind"] == "curves":
        _check_one("observable", list(table["observable"].unique()))
    if product["kind"] == "outcomes" and "against" in product:
        for key in varying(table, product["against"], "rounds"):
            _check_one(key, table[key].unique().tolist())
    with coloured(palette):
        ax = ax or _new_axes()
        match product["kind"]:
            case "curves":
                ensembles.draw_curves(ax, table, product["against"], product["scale"])
            case "outcomes":
                ensembles.draw_outcomes(ax, table, product.get("against"))
            case "thresholds":
                thresholds.draw_positions(ax, thresholds.best_rows(table), product["scan"]["axis"])
            case "profile":
                ensembles.draw_profile(ax, table)
            case "conversions":
                ensembles.draw_conversions(ax, table)
            case "costs":
                ensembles.draw_costs(ax, table)
    if ax.get_legend_handles_labels()[1]:
        ax.legend(frameon=False, fontsize="small")
    return ax


def _new_axes() -> Axes:
    import matplotlib.pyplot as plt  # only here, as it may start a window system

    return plt.subplots(layout="constrained")[1]


def _opened(study: Study) -> xr.DataTree:
    return study if isinstance(study, xr.DataTree) else open_study(study)


def _product(study: xr.DataTree, name: str, *kinds: str) -> dict[str, Any]:
    products = {each["name"]: each for each in json.loads(study.attrs["config"])["products"] if each["kind"] in kinds}
    _check_choice("name", name, list(products))
    return products[name]


def _group(study: xr.DataTree, name: str) -> xr.DataTree:
    if name not in study.children:
        raise Refusal(f"name: {name} is not built; run the workflow for its target")
    return study.children[name]


def _panel(study: xr.DataTree, name: str, where: Mapping[str, float]) -> Panel:
    product = _product(study, name, "phase_diagram")
    panels = panels_of(product, *(table_of(_group(study, each)) for each in (product["table"], f"{name}_runs")))
    fixed = _picked(pd.DataFrame(panel.fixed for panel in panels), where)
    for key in fixed:
        _check_one(str(key), fixed[key].unique().tolist())
    return panels[fixed.index[0]]


def _picked(table: pd.DataFrame, where: Mapping[str, Any]) -> pd.DataFrame:
    for key, wanted in where.items():
        _check_choice("a keyword", key, list(table))
        wanted = [word(value) for value in np.atleast_1d(wanted).tolist()] if key in CONDITIONS else np.ravel(wanted)
        for value in wanted:
            _check_choice(key, value, table[key].unique().tolist())
        table = table[table[key].isin(wanted)]
    return table


def _check_choice(key: str, value: Any, choices: Any) -> None:
    if value not in choices:
        there = f"should be one of {', '.join(map(str, choices))}" if choices else "there is none to choose from"
        raise Refusal(f"{key}: {there} (got {value})")


def _check_one(key: str, values: list) -> None:
    if len(values) > 1:
        raise Refusal(f"{key}: pick one of {', '.join(map(str, values))}, as in {key}={values[0]!r}")
