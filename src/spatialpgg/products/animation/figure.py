"""A single run as a film: the lattice, beside the shares of the strategies."""

import io

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from spatialpgg.games.registry import game_of
from spatialpgg.plot.cells import cells_at
from spatialpgg.plot.design import current_design
from spatialpgg.plot.fitting import finish
from spatialpgg.plot.indexed_colour import reduced
from spatialpgg.plot.labels import run_label, wrapped
from spatialpgg.plot.legends import add_caption, add_legend_inside, entries_of
from spatialpgg.plot.painter import Painter
from spatialpgg.plot.saving import save_figure, study_style
from spatialpgg.plot.series import draw_shares
from spatialpgg.plot.style import WIDTH, Style
from spatialpgg.products.animation.product import Animation
from spatialpgg.products.shown_run import shown_runs
from spatialpgg.store.job import Job

DPI = 125
FRAME_MILLISECONDS = 100
LAST_FRAME_MILLISECONDS = 1500
NARROWEST_SIDE_BY_SIDE = 5  # inches
LEGEND_ABOVE: Style = {
    "loc": "lower center",
    "bbox_to_anchor": (0.5, 1),
    "ncols": 3,
    "fontsize": "x-small",
    "columnspacing": 1,
}


def make_figure(job: Job) -> None:
    product = Animation.from_settings(job.settings)
    name = product.name
    trait = product.trait
    run = shown_runs(job)[0].run
    save_figure(job, name, lambda: Film(run, trait).figure)
    with study_style(job):
        gif = as_gif(run, trait)
    job.write("figure", f"{name}.gif", gif)
    job.write_data(name, _shares_table(run))


class Film:
    """A figure that can show any snapshot of a run. It begins at the last."""

    def __init__(self, run: xr.Dataset, trait: str | None = None) -> None:
        self.run = run
        self.trait = trait
        self.game = game_of(run.attrs)
        self.painter = Painter.for_snapshots([run], trait)
        last_round = int(run["snapshot"][-1])

        self.figure, self.picture, shares = _two_panels()
        self.image = self.painter.draw(self.picture, cells_at(run, last_round, trait))
        self.painter.label(self.figure.colorbar(self.painter.scale, ax=self.picture, shrink=0.6, fraction=0.05))

        draw_shares(shares, run)
        add_legend_inside(shares, entries_of([shares]), **LEGEND_ABOVE)
        self.cursor = shares.axvline(last_round, color="black", linewidth=0.7, clip_on=False)

        caption = f"{self.game.heading}, {run_label(run)}, {run.attrs['rounds']} rounds, one seed"
        add_caption(self.figure, wrapped(caption))
        self.show(last_round)

    def show(self, round_: int) -> None:
        self.image.set_data(self.painter.pixels(cells_at(self.run, round_, self.trait)))
        self.picture.set_title(f"round {round_}", loc="left", fontsize="medium")
        if self.game.sawtooth and self._flickers():
            tooth = self.game.sawtooth.teeth[round_ % 2]
            self.picture.set_xlabel(tooth if round_ > 0 else "the start", fontsize="small")
        self.cursor.set_xdata([round_, round_])

    def _flickers(self) -> bool:
        """Each lattice is drawn as it was, so frames that change between odd and even rounds flicker, and say why."""
        parities = set(self.run["snapshot"].to_numpy() % 2)
        return len(parities) > 1 and bool(self.game.alternating(self.run.attrs))


def _two_panels() -> tuple[Figure, Axes, Axes]:
    """Return a figure with a panel for the lattice and one for the shares. In a narrow one the lattice is on top."""
    width = current_design().width
    if width < NARROWEST_SIDE_BY_SIDE:
        figure = Figure((width, 1.5 * width), layout="constrained")
        picture, shares = figure.subplots(2, 1, height_ratios=[1.6, 1])
    else:
        figure = Figure((width, 3.6 * (width / WIDTH)), layout="constrained")
        picture, shares = figure.subplots(1, 2, width_ratios=[1.15, 1])
    return figure, picture, shares


def as_gif(run: xr.Dataset, trait: str | None = None) -> bytes:
    """Return a GIF that loops, with a frame for each snapshot. It is drawn in the current style."""
    film = Film(run, trait)
    finish(film.figure)
    film.figure.set_dpi(DPI)
    canvas = FigureCanvasAgg(film.figure)
    canvas.draw()
    film.figure.set_layout_engine("none")  # nothing may move from frame to frame
    frames = []
    for round_ in run["snapshot"].to_numpy():
        film.show(round_)
        canvas.draw()
        frames.append(reduced(np.asarray(canvas.buffer_rgba())))

    durations = [FRAME_MILLISECONDS] * len(frames)
    durations[-1] = LAST_FRAME_MILLISECONDS
    buffer = io.BytesIO()
    frames[0].save(buffer, "gif", save_all=True, append_images=frames[1:], duration=durations, loop=0)
    return buffer.getvalue()


def _shares_table(run: xr.Dataset) -> pd.DataFrame:
    game = game_of(run.attrs)
    table = pd.DataFrame({"time": run["time"].to_numpy()})
    for observable, _ in game.players.values():
        table[observable] = game.series(run, observable).round(9)
    return table.assign(size=run.attrs["size"], rounds=run.attrs["rounds"], seeds=1)
