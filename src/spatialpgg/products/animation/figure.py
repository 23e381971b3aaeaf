"""A single run as a film: the lattice, beside the shares of the strategies."""

import io

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from spatialpgg.games.registry import game_of
from spatialpgg.plot.cells import cells_at
from spatialpgg.plot.indexed_colour import reduced
from spatialpgg.plot.labels import run_label, wrapped
from spatialpgg.plot.painter import Painter
from spatialpgg.plot.saving import save_figure
from spatialpgg.plot.series import draw_shares
from spatialpgg.plot.style import WIDTH, print_style
from spatialpgg.products.animation.product import Animation
from spatialpgg.products.shown_run import shown_runs
from spatialpgg.store.job import Job

DPI = 125
FRAME_MILLISECONDS = 100
LAST_FRAME_MILLISECONDS = 1500


def make_figure(job: Job) -> None:
    product = Animation.from_settings(job.settings)
    name = product.name
    trait = product.trait
    run = shown_runs(job)[0].run
    save_figure(job, name, lambda: Film(run, trait).figure)
    job.write("figure", f"{name}.gif", as_gif(run, job.settings["palette"], trait))
    job.write_data(name, _shares_table(run))


class Film:
    """A figure that can show any snapshot of a run. It begins at the last."""

    def __init__(self, run: xr.Dataset, trait: str | None = None) -> None:
        self.run = run
        self.trait = trait
        self.game = game_of(run.attrs)
        self.painter = Painter.for_snapshots([run], trait)
        last_round = int(run["snapshot"][-1])

        self.figure = Figure((WIDTH, 3.6), layout="constrained")
        self.picture, shares = self.figure.subplots(1, 2, width_ratios=[1.15, 1])
        self.image = self.painter.draw(self.picture, cells_at(run, last_round, trait))
        self.painter.label(self.figure.colorbar(self.painter.scale, ax=self.picture, shrink=0.6, fraction=0.05))

        draw_shares(shares, run)
        shares.legend(
            loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, frameon=False, fontsize="x-small", columnspacing=1
        )
        self.cursor = shares.axvline(last_round, color="black", linewidth=0.7, clip_on=False)

        caption = f"{self.game.heading}, {run_label(run)}, {run.attrs['rounds']} rounds, one seed"
        self.figure.supxlabel(wrapped(caption), fontsize="small")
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


def as_gif(run: xr.Dataset, palette: str = "paper", trait: str | None = None) -> bytes:
    """Return a GIF that loops, with a frame for each snapshot."""
    frames = []
    with print_style(palette):
        film = Film(run, trait)
        film.figure.set_dpi(DPI)
        canvas = FigureCanvasAgg(film.figure)
        canvas.draw()
        film.figure.set_layout_engine("none")  # nothing may move from frame to frame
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
