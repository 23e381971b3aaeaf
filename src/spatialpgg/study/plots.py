"""The plots that `spatialpgg.plot` offers. Each draws on `ax`, or on a new one, and returns it.

They leave fonts and sizes to your own matplotlib settings. `palette` is "paper" or "colorblind".
"""

import json
from collections.abc import Hashable, Iterator, Mapping
from contextlib import contextmanager
from importlib import import_module
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes

from spatialpgg.errors import Refusal
from spatialpgg.games.keys import with_plain_names
from spatialpgg.games.registry import game_of
from spatialpgg.games.rules.definition import trait_dims
from spatialpgg.inputs.parsing import named, plain_letters
from spatialpgg.model.game import Game
from spatialpgg.model.lattices import dims_of
from spatialpgg.plot.axes import set_axes
from spatialpgg.plot.graph_names import graphs_named
from spatialpgg.plot.labels import axis_label, reasons, varying
from spatialpgg.plot.painter import Painter
from spatialpgg.plot.runs import draw_runs, draw_shares
from spatialpgg.plot.style import coloured
from spatialpgg.products.ensemble import Ensemble
from spatialpgg.products.phase_diagram.density_chart import draw_density
from spatialpgg.products.phase_diagram.figure import draw_phases, legend_handles
from spatialpgg.products.phase_diagram.plane import Panel, frame, panels_of
from spatialpgg.store.tables import as_table
from spatialpgg.study.kinds import KINDS
from spatialpgg.study.results import SEL_KEYWORDS, open_study, runs_group

Study = xr.DataTree | str | PathLike[str]  # as opened, or its folder


def time_series(
    runs: xr.Dataset | xr.DataArray, observable: str | None = None, *, ax: Axes | None = None, palette: str = "paper"
) -> Axes:
    """An observable against the round, for each run that `simulate` returned, or any selection of them.

    By default it is the share of cooperators, or the only observable that was selected; of one run of
    your own game, the share of each strategy. One that alternates between odd
    and even rounds is drawn as the mean of the two, and the axis says so.
    """
    runs = _selection("runs", runs)
    game = game_of(runs.attrs)
    held = [name for name in game.stored if name in runs]
    if "density" in game.series_held and "density" in runs:
        held = [f"rho_{name}" for name in np.ravel(runs["species"])]
        if not observable and len(held) == len(game.strategies) and set(runs["density"].dims) <= {"time", "species"}:
            with coloured(palette):
                draw_shares(ax := ax or _new_axes(), runs if "time" in runs.dims else runs.expand_dims("time"))
            ax.legend(frameon=False)
            return ax
    observable = plain_letters(observable)
    observable = game.short_names.get(observable or "", observable)
    observable = observable or (held[0] if len(held) == 1 else game.sides.share)
    _check_choice("observable", observable, game.observables)
    with _needing("runs", observable):
        game.series(runs.isel({dim: 0 for dim in runs.dims if dim != "species"}), observable)
    with coloured(palette):
        draw_runs(ax := ax or _new_axes(), runs, observable)
    return ax


def lattice(
    run: xr.Dataset | xr.DataArray,
    snapshot: int | None = None,
    *,
    ax: Axes | None = None,
    palette: str = "paper",
    colorbar: bool = True,
    trait: str | None = None,
) -> Axes:
    """The lattice of one run at the round `snapshot`; by default the last snapshot selected, or else the last round.

    `trait` colours the sites by that trait in place of their strategy: `activity`, or one of a game in Python.
    """
    run = _selection("run", run)
    game, places = game_of(run.attrs), dims_of(run.attrs.get("lattice", "square"))
    if trait is not None:
        trait = plain_letters(trait)
        _check_choice("trait", trait, list(game.traits))
        run = game.with_final_traits(run)
        wanted: set[Hashable] = {trait, f"final_{trait}"}
    else:
        apart = [name for name in game.traits if name != game.colouring.shaded_trait]
        wanted = set(run.data_vars) - {*apart, *(f"final_{name}" for name in apart)}
    run = run.drop_vars(
        [
            name
            for name, each in run.data_vars.items()
            if name not in wanted or not set(places) - {"z"} <= set(each.dims)
        ]
    )
    if trait:  # a table counts with its mean
        run = run.mean([dim for dim in trait_dims(trait, game.traits[trait]) if dim in run.dims], keep_attrs=True)
        run = run.rename({name: "final_state" for name in run.data_vars if name != trait})
    if not run.data_vars:
        raise Refusal("run: holds no lattice; keep final_state or the snapshots, with their dimensions x and y")
    others = [
        dim for dim in run.dims if dim not in ("snapshot", *places) and any(dim in each.dims for each in run.values())
    ]
    for dim in (dim for dim in others if run.sizes[dim] > 1):
        raise Refusal(f"run: holds several runs; pick one, as in run.sel({_as_selection(dim, run[dim][0].item())})")
    cells, when = _cells(run.squeeze(others).transpose(..., *places, missing_dims="ignore"), snapshot, trait)
    cells = cells.astype(int) if cells.dtype.kind == "f" and not trait else cells
    painter = Painter(run, [cells], trait, palette)
    painter.draw(ax := ax or _new_axes(), cells)
    ax.set_xlabel(when)
    if colorbar:
        painter.label(ax.figure.colorbar(painter.scale, ax=ax))
    return ax


def _as_selection(dim: Hashable, value: Any) -> str:
    """xarray would take some names for its own keywords."""
    return repr({dim: value}) if dim in SEL_KEYWORDS else f"{dim}={value}"


def _cells(run: xr.Dataset, snapshot: int | None, trait: str | None) -> tuple[np.ndarray, str]:
    """Of a selection that holds only lattices: the one that is meant, and its round in words."""
    stored = json.loads(run.attrs.get("parameters", "{}")).get("snapshots")
    has_snapshots = bool(set(run.data_vars) - {"final_state", "final_raised", "initial_state"})
    rounds = np.ravel(run["snapshot"]).tolist() if "snapshot" in run.coords else []
    picked = has_snapshots and ("snapshot" not in run.dims or (stored is not None and rounds != stored))
    if snapshot is not None:
        _check_choice("snapshot", snapshot, rounds)
    elif not picked and "time" in run.coords and run["time"].size == 1 and run["time"].item() in rounds:
        snapshot = run["time"].item()
    elif not picked and "final_state" in run:
        return run["final_state"].to_numpy(), f"round {run.attrs['rounds']}" if "rounds" in run.attrs else "last round"
    elif rounds:
        snapshot = max(rounds)
    run = run if "snapshot" in run.dims else run.expand_dims("snapshot")
    at = rounds.index(snapshot) if rounds else run.sizes["snapshot"] - 1
    with _needing("run", "a snapshot"):
        picture = run.isel(snapshot=[at]).assign_coords(snapshot=[0])
        cells = picture[trait].sel(snapshot=0).to_numpy() if trait else game_of(run.attrs).snapshot(picture, 0)
    return cells, f"round {snapshot}" if rounds else "a snapshot, round unknown"


def _selection(key: str, runs: xr.Dataset | xr.DataArray) -> xr.Dataset:
    for dim in (dim for dim, size in runs.sizes.items() if not size):
        raise Refusal(f"{key}: the selection holds no {dim}")
    return runs.to_dataset(name=runs.name or "unnamed", promote_attrs=True) if isinstance(runs, xr.DataArray) else runs


@contextmanager
def _needing(key: str, what: str) -> Iterator[None]:
    try:
        yield
    except KeyError as error:
        raise Refusal(f"{key}: lacks what {what} is made from ({str(error.args[0]).split('.')[0]})") from None


def phases(study: Study, name: str, *, ax: Axes | None = None, palette: str = "paper", **where: float) -> Axes:
    """One panel of the phase diagram `name`. Its fixed parameters, as keywords, pick it, if there are several."""
    panel = _panel(_opened(study), name, where)
    with coloured(palette):
        frame(ax := ax or _new_axes(), panel)
        draw_phases(ax, panel)
        ax.legend(handles=legend_handles([panel]), fontsize="x-small", frameon=False, **_beside_inset(ax))
    return ax


def densities(study: Study, name: str, *, ax: Axes | None = None, colorbar: bool = True, **where: float) -> Axes:
    """The share of cooperators over that panel; dots mark where most runs still drift."""
    panel = _panel(_opened(study), name, where)
    frame(ax := ax or _new_axes(), panel)
    scale = draw_density(ax, panel)
    if colorbar:
        ax.figure.colorbar(scale, ax=ax, label=axis_label(panel.game, panel.game.sides.share))
    return ax


def chart(study: Study, name: str, *, ax: Axes | None = None, palette: str = "paper", **where: Any) -> Axes:
    """The table of `name`: curves, a heatmap, outcomes, thresholds, and the like. Keywords pick its rows."""
    study = _opened(study)
    product = _product(study, name, *(kind for kind, model in KINDS.items() if issubclass(model, Ensemble)))
    model, table = KINDS[product["kind"]], _picked(game_of(product), as_table(_group(study, name)), where)
    figure = import_module(model.module("figure"))
    if hasattr(figure, "panel_keys"):
        for key in figure.panel_keys(product, varying(game_of(product), table)):
            _check_one(key, table[key].unique().tolist())
    with coloured(palette), graphs_named(json.loads(study.attrs["config"]).get("graph_files", {})):
        figure.draw_panel(ax := ax or _new_axes(), product, table)
        why = "\n".join(reasons(game_of(product), table, 70))
    set_axes([ax], product)
    if ax.get_legend_handles_labels()[1]:
        ax.legend(frameon=False, fontsize="small")
    if why:
        below: dict[str, Any] = {"xycoords": ax.xaxis.label, "textcoords": "offset points", "ha": "center", "va": "top"}
        ax.annotate(why, (0.5, 0), (0, -4), fontsize="x-small", **below)
    return ax


def _beside_inset(ax: Axes) -> dict[str, Any]:
    """matplotlib's best place for a legend takes no notice of an inset."""
    return {"loc": "upper center", "bbox_to_anchor": (0.5, -0.17), "ncols": 3} if ax.child_axes else {}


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
    panels = panels_of(
        product, *(as_table(_group(study, each)) for each in (product["table"], runs_group(study, name)))
    )
    fixed = _picked(panels[0].game, pd.DataFrame(panel.fixed for panel in panels), where)
    for key in fixed:
        _check_one(str(key), fixed[key].unique().tolist())
    return panels[fixed.index[0]]


def _picked(game: Game, table: pd.DataFrame, where: Mapping[str, Any]) -> pd.DataFrame:
    for key, wanted in with_plain_names(where).items():
        _check_choice("a keyword", key, list(table))
        wanted = [_as_held(game, key, value, table[key].unique().tolist()) for value in np.ravel(wanted).tolist()]
        for value in wanted:
            _check_choice(key, value, table[key].unique().tolist())
        table = table[table[key].isin(wanted)]
    return table


def _as_held(game: Game, key: str, value: Any, held: list) -> Any:
    if key == "observable":
        value = plain_letters(value)
        return game.short_names.get(value, value)
    return named(value, list(map(str, held))) if key in game.conditions else value


def _check_choice(key: str, value: Any, choices: Any) -> None:
    if value not in choices:
        there = f"should be one of {', '.join(map(str, choices))}" if choices else "there is none to choose from"
        raise Refusal(f"{key}: {there} (got {value})")


def _check_one(key: str, values: list) -> None:
    if len(values) > 1:
        raise Refusal(f"{key}: pick one of {', '.join(map(str, values))}, as in {key}={values[0]!r}")
