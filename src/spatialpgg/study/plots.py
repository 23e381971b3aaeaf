"""The plots of a study that `spatialpgg.plot` offers. Each draws on `ax`, or on a new one, and returns it.

They follow the product's keys `x_axis`, `y_axis` and `figure`, but for its width and height.
They leave fonts and sizes to your own matplotlib settings.
`palette` is "paper" or "colorblind", by default the study's.
"""

import json
from collections.abc import Collection, Iterator, Mapping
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
from spatialpgg.games.observable_formulas import observable_meant
from spatialpgg.inputs.parsing import named
from spatialpgg.model.game import Game
from spatialpgg.plot.arguments import check_choice, given_or_new
from spatialpgg.plot.axes import View, apply_view
from spatialpgg.plot.curves import shown_rows
from spatialpgg.plot.design import Design, current_design, designed
from spatialpgg.plot.footer import reasons
from spatialpgg.plot.graph_names import graphs_named
from spatialpgg.plot.labels import axis_label, varying
from spatialpgg.plot.legends import add_legend_inside, by_label, entries_of
from spatialpgg.plot.style import Style, coloured
from spatialpgg.products.base import Settings
from spatialpgg.products.comparison.figure import draw_differences
from spatialpgg.products.ensemble import Ensemble
from spatialpgg.products.phase_diagram.density_chart import density_scale, draw_density
from spatialpgg.products.phase_diagram.layout import frame
from spatialpgg.products.phase_diagram.phase_chart import draw_phases, legend_handles
from spatialpgg.products.phase_diagram.plane import Plane, planes_of
from spatialpgg.store.tables import as_table
from spatialpgg.study.kinds import KINDS
from spatialpgg.study.results import open_study, runs_group

StudyOrFolder = xr.DataTree | str | PathLike[str]

LEGEND_BELOW: Style = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.17), "ncols": 3}


def phases(
    study: StudyOrFolder, name: str, *, ax: Axes | None = None, palette: str | None = None, **where: float
) -> Axes:
    """One panel of the phase diagram `name`. Its fixed parameters, as keywords, pick it, if there are several."""
    study = _opened(study)
    plane = pick_plane(study, name, where)
    with _as_in_study(study, product_settings(study, name, ["phase_diagram"]), palette):
        ax = given_or_new(ax)
        frame(ax, plane)
        draw_phases(ax, plane)
        place = LEGEND_BELOW if ax.child_axes else {}  # matplotlib's best place takes no notice of an inset
        add_legend_inside(ax, by_label(legend_handles([plane])) | entries_of([ax]), fontsize="x-small", **place)
        _add_title(ax)
    return ax


def densities(
    study: StudyOrFolder, name: str, *, ax: Axes | None = None, colorbar: bool = True, **where: float
) -> Axes:
    """The share of cooperators over that panel; dots mark where most runs still drift."""
    study = _opened(study)
    plane = pick_plane(study, name, where)
    with _as_in_study(study, product_settings(study, name, ["phase_diagram"])):
        ax = given_or_new(ax)
        frame(ax, plane)
        draw_density(ax, plane)
        if colorbar:
            ax.figure.colorbar(density_scale(), ax=ax, label=axis_label(plane.game, plane.game.sides.share))
        _add_title(ax)
    return ax


def chart(study: StudyOrFolder, name: str, *, ax: Axes | None = None, palette: str | None = None, **where: Any) -> Axes:
    """The table of `name`: curves, a heatmap, outcomes, thresholds, and the like. Keywords pick its rows."""
    study = _opened(study)
    kinds = [kind for kind, model in KINDS.items() if issubclass(model, Ensemble)]
    settings = product_settings(study, name, [*kinds, "comparison"])
    product = KINDS[settings["kind"]].from_settings(settings)
    table = _table(study, name)
    with _as_in_study(study, settings, palette):
        if isinstance(product, Ensemble):
            ax = _draw_ensemble(ax, product, _select_rows(product.chart_game, table, where))
            apply_view(ax, View.of(settings))
        else:
            rows = _select_rows(product.game, table, where)
            ax = given_or_new(ax)
            draw_differences(ax, rows.reset_index(drop=True))
        add_legend_inside(ax, entries_of([ax]), fontsize="small")
        _add_title(ax)
    return ax


def _draw_ensemble(ax: Axes | None, product: Ensemble, rows: pd.DataFrame) -> Axes:
    """Draw one panel, and say below it why any value is missing."""
    game = product.chart_game
    table = shown_rows(product.chart_table(rows))

    # A kind's figure.py has `draw_panel`. Its `panel_keys`, if any, are columns of which a panel shows only one value.
    drawing = import_module(product.module("figure"))
    if hasattr(drawing, "panel_keys"):
        _check_one_value(table, drawing.panel_keys(product, varying(game, table)))
    ax = given_or_new(ax)
    drawing.draw_panel(ax, product, table)

    why_missing = "\n".join(reasons(game, table, 70))
    if why_missing and current_design().caption:
        below: Style = {"xycoords": ax.xaxis.label, "textcoords": "offset points", "ha": "center", "va": "top"}
        ax.annotate(why_missing, (0.5, 0), (0, -4), fontsize="x-small", **below)
    return ax


@contextmanager
def _as_in_study(study: xr.DataTree, settings: Settings, palette: str | None = None) -> Iterator[None]:
    """Let what is drawn within have the study's palette and names of graphs, and the design of one product."""
    config = _config(study)
    if palette is None:
        palette = config.get("palette", "paper")
    with coloured(palette), graphs_named(config.get("graph_files", {})), designed(_design(settings)):
        yield


def _design(settings: Settings) -> Design:
    """Return the design of a product, from its keys as the study's config holds them."""
    if "figure" not in settings:
        return Design()
    return Design.of(KINDS[settings["kind"]].from_settings(settings).settings())


def _add_title(ax: Axes) -> None:
    title = current_design().title
    if title:
        ax.set_title(title)


def pick_plane(study: xr.DataTree, name: str, where: Mapping[str, float]) -> Plane:
    """Return the one plane of a phase diagram that has these fixed values."""
    diagram = product_settings(study, name, ["phase_diagram"])
    lines = _table(study, diagram["table"])
    runs = _table(study, runs_group(study, name))
    planes = planes_of(diagram, lines, runs)

    fixed = pd.DataFrame(plane.fixed for plane in planes)
    picked = _select_rows(planes[0].game, fixed, where)
    _check_one_value(picked, list(picked.columns))
    return planes[picked.index[0]]


def _opened(study: StudyOrFolder) -> xr.DataTree:
    return study if isinstance(study, xr.DataTree) else open_study(study)


def _config(study: xr.DataTree) -> Settings:
    return json.loads(study.attrs["config"])


def product_settings(study: xr.DataTree, name: str, kinds: Collection[str]) -> Settings:
    """Return the settings of the product `name`, which must be of one of these kinds."""
    products = {product["name"]: product for product in _config(study)["products"] if product["kind"] in kinds}
    check_choice("name", name, list(products))
    return products[name]


def _table(study: xr.DataTree, name: str) -> pd.DataFrame:
    if name not in study.children:
        raise Refusal(f"name: {name} is not built; run the workflow for its target")
    return as_table(study.children[name])


def _select_rows(game: Game, table: pd.DataFrame, where: Mapping[str, Any]) -> pd.DataFrame:
    """Return the rows that have the value of each keyword, or one of its values."""
    for key, typed in with_plain_names(where).items():
        check_choice("a keyword", key, list(table))
        held = table[key].unique().tolist()
        wanted = [_as_held(game, key, value, held) for value in np.ravel(typed).tolist()]
        for value in wanted:
            check_choice(key, value, held)
        table = table[table[key].isin(wanted)]
    return table


def _as_held(game: Game, key: str, typed: Any, held: list) -> Any:
    """Spell a value as the table does."""
    if key == "observable":
        return observable_meant(game, typed)
    if key in game.conditions:
        return named(typed, [str(value) for value in held])
    return typed


def _check_one_value(table: pd.DataFrame, keys: list[str]) -> None:
    for key in keys:
        values = table[key].unique().tolist()
        if len(values) > 1:
            raise Refusal(f"{key}: pick one of {', '.join(map(str, values))}, as in {key}={values[0]!r}")
