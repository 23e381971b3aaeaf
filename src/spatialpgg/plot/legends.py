"""A figure's one legend and its caption, where the current design wants them."""

from collections.abc import Sequence
from typing import Any, Literal

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend

from spatialpgg.plot.design import current_design
from spatialpgg.plot.fitting import MARGIN, add_height, break_lines, size_in_inches
from spatialpgg.plot.style import Style

BELOW: Style = {"loc": "outside lower center", "frameon": False}

Align = Literal["left", "center"]  # of the lines of a caption
Entries = dict[str, Artist]  # by their labels


def entries_of(axes: Sequence[Axes]) -> Entries:
    """Return each label once."""
    entries: Entries = {}
    for ax in axes:
        for handle, label in zip(*ax.get_legend_handles_labels(), strict=True):
            entries.setdefault(label, handle)
    return entries


def by_label(handles: Sequence[Artist]) -> Entries:
    return {str(handle.get_label()): handle for handle in handles}


def add_legend(
    figure: Figure, entries: Entries, caption: str, ncols: int = 1, align: Align = "center", **style: Any
) -> None:
    """Add a legend below the panels, under a caption. The figure's height should already allow for both.

    If the design moves either, leaves it out or breaks it into more lines, the height changes by as much.
    """
    usual = _legend_below(figure, entries, caption, ncols, style)
    usual.get_title().set_multialignment(align)
    design = current_design()
    if design.is_usual:
        return
    add_height(figure, -_size(figure, usual)[1])
    usual.remove()

    if design.legend == "none":
        _remove_legends_of_panels(figure)
    elif design.legend != "below":
        first = figure.axes[0]
        add_legend_inside(first, entries | entries_of([first]), fontsize="small")
    entries_below = entries if design.legend == "below" else {}
    caption = caption if design.caption else ""
    if entries_below or caption:
        fitted = _fitted_legend_below(figure, entries_below, caption, ncols, style)
        add_height(figure, _size(figure, fitted)[1])


def add_legend_inside(ax: Axes, entries: Entries, **style: Any) -> None:
    """Add a legend to a panel, in the corner that the design names if it names one."""
    place = current_design().legend
    if place == "none" or not entries:
        return
    if place != "below":
        style = {"fontsize": style.get("fontsize"), "loc": "best" if place == "inside" else place}
    ax.legend(list(entries.values()), list(entries), frameon=False, **style)


def add_caption(figure: Figure, caption: str) -> None:
    """Add a caption to a figure that has no legend below it, unless the design wants none."""
    design = current_design()
    if design.caption:
        text = figure.supxlabel(caption, fontsize="small")
        if not design.is_usual:
            add_height(figure, break_lines(figure, text, design.width - MARGIN, keep_breaks=False))


def _legend_below(figure: Figure, entries: Entries, caption: str, ncols: int, style: Style) -> Legend:
    return figure.legend(list(entries.values()), list(entries), title=caption, ncols=ncols, **BELOW, **style)


def _fitted_legend_below(figure: Figure, entries: Entries, caption: str, ncols: int, style: Style) -> Legend:
    """Take as many of the columns as fit, and break the caption, and any label that is too long even for one."""
    room = figure.get_figwidth() - MARGIN
    legend = _legend_below(figure, entries, "", ncols, style)
    while _size(figure, legend)[0] > room and ncols > 1:
        legend.remove()
        ncols -= 1
        legend = _legend_below(figure, entries, "", ncols, style)

    excess = _size(figure, legend)[0] - room
    if excess > 0:
        longest = max(size_in_inches(figure, text.get_window_extent())[0] for text in legend.get_texts())
        for text in legend.get_texts():
            break_lines(figure, text, longest - excess)
    legend.set_title(caption)
    legend.get_title().set_multialignment("center")
    break_lines(figure, legend.get_title(), room - MARGIN, keep_breaks=False)
    return legend


def _size(figure: Figure, legend: Legend) -> tuple[float, float]:
    return size_in_inches(figure, legend.get_window_extent())


def _remove_legends_of_panels(figure: Figure) -> None:
    for ax in figure.axes:
        legend = ax.get_legend()
        if legend:
            legend.remove()
