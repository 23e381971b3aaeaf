"""Write a figure as PNG and PDF, each with its record."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from matplotlib.figure import Figure

from spatialpgg.plot.axes import SIDE_PANELS, View, apply_view
from spatialpgg.plot.design import Design, current_design, designed
from spatialpgg.plot.fitting import finish
from spatialpgg.plot.graph_names import graphs_named
from spatialpgg.plot.indexed_colour import reduced_png
from spatialpgg.plot.style import DPI, JOURNAL_DPI, as_pdf, as_png, print_style
from spatialpgg.store.job import Job
from spatialpgg.store.picture_metadata import as_metadata


@contextmanager
def study_style(job: Job) -> Iterator[None]:
    """Let what is drawn within have the study's palette and names of graphs, and the product's design."""
    settings = job.settings
    with print_style(settings["palette"]), graphs_named(settings.get("graph_files", {})), designed(Design.of(settings)):
        yield


def save_figure(job: Job, name: str, draw: Callable[[], Figure], pages: Iterable[Figure] | None = None) -> None:
    """Call `draw` in the study's style, and write NAME.png and NAME.pdf.

    The PDF shows the same figure as the PNG, or else `pages`, which should be drawn only when they are asked for.
    """
    metadata = as_metadata(job.record("figure", job.outputs[0]))
    with study_style(job):
        figure = finish(draw())
        png = as_png(figure, metadata)
        dpi = DPI if current_design().is_usual else JOURNAL_DPI
        pdf = as_pdf(map(finish, pages) if pages else [figure], metadata, dpi)
    job.write("figure", f"{name}.png", reduced_png(png))
    job.write("figure", f"{name}.pdf", pdf)


def save_chart(job: Job, chart: Callable[[], Figure]) -> None:
    """Write a product's only figure, with the limits, scales and labels that the study asks for."""
    view = View.of(job.settings)

    def draw() -> Figure:
        figure = chart()
        for ax in figure.axes:
            if ax.get_label() not in SIDE_PANELS:
                apply_view(ax, view)
        return figure

    save_figure(job, job.settings["name"], draw)
