"""Rows of pictures of the lattice, under how the runs of each row ended."""

import math
from collections.abc import Sequence

from matplotlib.figure import Figure

from spatialpgg.games.registry import game_of
from spatialpgg.plot.cells import cells_at
from spatialpgg.plot.design import current_design
from spatialpgg.plot.fitting import add_height, break_lines
from spatialpgg.plot.labels import run_label, wrapped
from spatialpgg.plot.legends import add_caption
from spatialpgg.plot.painter import Painter
from spatialpgg.plot.saving import save_figure
from spatialpgg.plot.style import WIDTH, letter
from spatialpgg.products.shown_run import ShownRun, shown_runs
from spatialpgg.products.snapshots.data import endings_table, lattices_csv
from spatialpgg.products.snapshots.product import SnapshotSeries
from spatialpgg.store.job import Job

RULE = "Each row shows the first seed that is still mixed in the most panels."
BAR_WIDTH = 0.7  # inches for the colour bar
NARROWEST_PICTURE = 0.8  # inches, in a narrow figure
LABEL_HEIGHT = 0.23  # inches below a picture
HEADING_HEIGHT = 0.2  # and above a series


def make_figure(job: Job) -> None:
    product = SnapshotSeries.from_settings(job.settings)
    name = product.name
    trait = product.trait
    rows = shown_runs(job)
    save_figure(job, name, lambda: snapshot_figure(rows, trait))
    job.write_data(name, endings_table(rows))
    job.write("data", f"data/{name}_lattices.csv", lattices_csv(rows, trait))


def snapshot_figure(rows: Sequence[ShownRun], trait: str | None = None) -> Figure:
    runs = [row.run for row in rows]
    design = current_design()
    across = max(run.sizes["snapshot"] for run in runs)
    if design.width < WIDTH:  # a series goes on in the next line
        across = min(across, max(2, int((design.width - 0.8) / NARROWEST_PICTURE)))
    downs = [math.ceil(run.sizes["snapshot"] / across) for run in runs]
    side = (design.width - 0.8) / max(across, 3)
    headings = _headings(rows)
    heading_height = HEADING_HEIGHT if any(headings) else 0
    heights = [down * (side + LABEL_HEIGHT) + heading_height for down in downs]
    figure = Figure((design.width, 0.2 + sum(heights)), layout="constrained")
    halves = figure.add_gridspec(1, 2, width_ratios=[design.width - BAR_WIDTH, BAR_WIDTH])
    pictures = figure.add_subfigure(halves[0])
    margin = figure.add_subfigure(halves[1])
    painter = Painter.for_snapshots(runs, trait)

    strips = pictures.subfigures(len(rows), 1, squeeze=False, height_ratios=heights).flat
    panels_drawn = 0
    for strip, row, down, heading in zip(strips, rows, downs, headings, strict=True):
        text = strip.suptitle(wrapped(heading, 100), x=0.01, ha="left", fontsize="medium")
        if design.width < WIDTH:
            add_height(figure, break_lines(figure, text, design.width - 0.8, keep_breaks=False))
        painter = painter.on_sites_of(row.run)
        for place, round_ in enumerate(row.run["snapshot"].to_numpy(), start=1):
            ax = strip.add_subplot(down, across, place)
            painter.draw(ax, cells_at(row.run, round_, trait))
            ax.set_xlabel(f"{letter(panels_drawn)} round {round_}")
            panels_drawn += 1

    bar_axes = margin.add_axes((0.1, 0.12, 0.2, 0.76))
    painter.label(margin.colorbar(painter.scale, cax=bar_axes))
    add_caption(figure, wrapped(f"{run_label(runs[0])}. {RULE}"))
    return figure


def _headings(rows: Sequence[ShownRun]) -> list[str]:
    """Return one for each row. Without a caption they only name the models, and only if those differ."""
    if current_design().caption:
        return [_endings_in_words(row) for row in rows]
    models = [game_of(row.run.attrs).heading for row in rows]
    return models if len(set(models)) > 1 else [""] * len(rows)


def _endings_in_words(row: ShownRun) -> str:
    """Say how the runs of a row ended, as in "At round 500, C in 15 of 20 seeds, as shown; D in 5"."""
    (shown, count), *others = row.endings.items()
    beginning = game_of(row.run.attrs).heading_of_row(row.run.attrs["rounds"])
    heading = f"{beginning}, {shown} in {count} of {sum(row.endings.values())} seeds"
    if others:
        heading += ", as shown; " + ", ".join(f"{survivors} in {number}" for survivors, number in others)
    return heading
