"""Rows of pictures of the lattice, under how the runs of each row ended."""

from collections.abc import Sequence

import xarray as xr
from matplotlib.figure import Figure

from spatialpgg.analysis.shown_run import RULE, Series, cells_at
from spatialpgg.games.registry import game_of
from spatialpgg.plot.labels import as_text, described, equations, wrapped
from spatialpgg.plot.painter import Painter
from spatialpgg.plot.style import WIDTH, letter


def snapshot_figure(rows: Sequence[Series], trait: str | None = None) -> Figure:
    across = max(row.run.sizes["snapshot"] for row in rows)
    side = (WIDTH - 0.8) / max(across, 3)
    figure = Figure((WIDTH, 0.2 + len(rows) * (side + 0.43)), layout="constrained")
    halves = figure.add_gridspec(1, 2, width_ratios=[WIDTH - 0.7, 0.7])
    pictures, margin = figure.add_subfigure(halves[0]), figure.add_subfigure(halves[1])
    painter = painter_for([row.run for row in rows], trait)

    index = 0
    for strip, (run, outcomes) in zip(pictures.subfigures(len(rows), 1, squeeze=False).flat, rows, strict=True):
        strip.suptitle(wrapped(_heading(run, outcomes), 100), x=0.01, ha="left", fontsize="medium")
        for place, round_ in enumerate(run["snapshot"].to_numpy()):
            ax = strip.add_subplot(1, across, place + 1)
            painter.draw(ax, cells_at(run, round_, trait))
            ax.set_xlabel(f"{letter(index)} round {round_}")
            index += 1

    painter.label(margin.colorbar(painter.scale, cax=margin.add_axes((0.1, 0.12, 0.2, 0.76))))
    figure.supxlabel(wrapped(f"{settings_of(rows[0].run)}. {RULE}"), fontsize="small")
    return figure


def settings_of(run: xr.Dataset) -> str:
    game = game_of(run.attrs)
    point = {name: run[name].item() for name in game.axes} | {"size": run.attrs["size"]}
    view = (
        "hubs in the middle, links not shown"
        if game.is_on_graph
        else "the middle slice" * (run.attrs.get("lattice") == "cubic")
    )
    start = described(game, {"start": run.attrs["start"]})
    return ", ".join(filter(None, [as_text(run.attrs.get("graph_file", "")), equations(game, point), start, view]))


def _heading(run: xr.Dataset, outcomes: dict[str, int]) -> str:
    (shown, count), *others = outcomes.items()
    game = game_of(run.attrs)
    rest = ", as shown; " + ", ".join(f"{name} in {number}" for name, number in others) if others else ""
    return f"{game.heading_of_row(run.attrs['rounds'])}, {shown} in {count} of {sum(outcomes.values())} seeds{rest}"


def painter_for(runs: Sequence[xr.Dataset], trait: str | None) -> Painter:
    """With one scale for all their snapshots."""
    return Painter(runs[0], (cells_at(run, round_, trait) for run in runs for round_ in run["snapshot"].data), trait)
