"""A single run as a film: the lattice, beside the shares of the strategies."""

import io
from collections.abc import Callable

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from spatialpgg.analysis.shown_run import cells_at, shown_runs
from spatialpgg.games.registry import game_of
from spatialpgg.plot.indexed_colour import reduced
from spatialpgg.plot.labels import wrapped
from spatialpgg.plot.runs import draw_shares
from spatialpgg.plot.saving import save_figure
from spatialpgg.plot.snapshots import painter_for, settings_of
from spatialpgg.plot.style import WIDTH, print_style
from spatialpgg.store.job import Job

DPI = 125
FRAME_MILLISECONDS, LAST_MILLISECONDS = 100, 1500


def last_frame(run: xr.Dataset, trait: str | None = None) -> tuple[Figure, Callable[[int], None]]:
    """The last frame, and a function that turns it into that of another round."""
    figure = Figure((WIDTH, 3.6), layout="constrained")
    picture, course = figure.subplots(1, 2, width_ratios=[1.15, 1])
    game, painter, last = game_of(run.attrs), painter_for([run], trait), int(run["snapshot"][-1])
    image = painter.draw(picture, cells_at(run, last, trait))
    painter.label(figure.colorbar(painter.scale, ax=picture, shrink=0.6, fraction=0.05))
    draw_shares(course, run)
    course.legend(
        loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, frameon=False, fontsize="x-small", columnspacing=1
    )
    cursor = course.axvline(last, color="black", linewidth=0.7, clip_on=False)
    figure.supxlabel(
        wrapped(f"{game.heading}, {settings_of(run)}, {run.attrs['rounds']} rounds, one seed"), fontsize="small"
    )

    # Each lattice is drawn as it was, so frames that change between odd and even rounds flicker, and say why.
    flickers = game.alternating(run.attrs) and len(set(run["snapshot"].to_numpy() % 2)) > 1

    def show(round_: int) -> None:
        image.set_data(painter.pixels(cells_at(run, round_, trait)))
        picture.set_title(f"round {round_}", loc="left", fontsize="medium")
        if flickers and game.sawtooth:
            picture.set_xlabel(game.sawtooth.teeth[round_ % 2] if round_ else "the start", fontsize="small")
        cursor.set_xdata([round_, round_])

    show(last)
    return figure, show


def as_gif(run: xr.Dataset, palette: str = "paper", trait: str | None = None) -> bytes:
    """A GIF that loops."""
    with print_style(palette):
        figure, show = last_frame(run, trait)
        figure.set_dpi(DPI)
        canvas, frames = FigureCanvasAgg(figure), list[Image.Image]()
        canvas.draw()
        figure.set_layout_engine("none")  # nothing may move from frame to frame
        for round_ in run["snapshot"].to_numpy():
            show(round_)
            canvas.draw()
            frames.append(reduced(np.asarray(canvas.buffer_rgba())))
    buffer, durations = io.BytesIO(), [FRAME_MILLISECONDS] * (len(frames) - 1) + [LAST_MILLISECONDS]
    frames[0].save(buffer, "gif", save_all=True, append_images=frames[1:], duration=durations, loop=0)
    return buffer.getvalue()


def make_figure(job: Job) -> None:
    game, ((run, _),), name = game_of(job.settings), shown_runs(job), job.settings["name"]
    save_figure(job, name, lambda: last_frame(run, job.settings.get("trait"))[0])
    job.write("figure", f"{name}.gif", as_gif(run, job.settings["palette"], job.settings.get("trait")))
    shares = {observable: game.series(run, observable).round(9) for observable, _ in game.players.values()}
    effort = {"size": run.attrs["size"], "rounds": run.attrs["rounds"], "seeds": 1}
    job.write_data(name, pd.DataFrame({"time": run["time"], **shares, **effort}))
