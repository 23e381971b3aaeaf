"""Pages with a plot for each line of a phase diagram: the shares around it, and their time series."""

from collections.abc import Callable, Iterator

import pandas as pd
from matplotlib.figure import Figure

from spatialpgg.games.registry import game_of
from spatialpgg.lines.column import last_stage
from spatialpgg.model.game import Game
from spatialpgg.plot.saving import save_figure
from spatialpgg.products.diagnostics.data_tables import points_table, series_table, unsettled_table
from spatialpgg.products.diagnostics.evidence import AroundLine, gather_evidence, hardest, runs_around
from spatialpgg.products.diagnostics.layout import Sheet
from spatialpgg.products.diagnostics.series_page import series_page
from spatialpgg.products.diagnostics.shares_page import shares_page
from spatialpgg.store.job import Job
from spatialpgg.store.tables import as_csv, records

PER_PAGE = 12  # lines


def make_figure(job: Job) -> None:
    game = game_of(job.settings)
    axis = job.settings["axis"]
    name = job.settings["name"]
    lines, *columns = job.tables()
    evidence = _evidence_of_lines(job, game, axis, lines, columns)

    sheet = Sheet(game, axis, evidence)
    _save_pages(job, name, shares_page, sheet)
    _save_pages(job, f"{name}_series", series_page, sheet)
    job.write_data(name, points_table(game, evidence, axis))
    job.write_data(f"{name}_series", series_table(game, evidence, axis))
    job.write("table", f"{name}_unsettled.csv", as_csv(unsettled_table(game, columns)))


def _evidence_of_lines(
    job: Job, game: Game, axis: str, lines: pd.DataFrame, columns: list[pd.DataFrame]
) -> list[AroundLine]:
    fixed = [name for name in game.axes if name != axis]
    evidence = []
    for path, column in zip(job.inputs[1:], columns, strict=True):
        is_in_column = (lines[fixed] == column[fixed].iloc[0]).all(axis=1)
        for line in records(lines[is_in_column]):
            runs = runs_around(line, column, axis, job.settings["step"])
            files = {file: job.judged_run(path, file) for file in last_stage(runs)["file"].unique()}
            evidence.append(gather_evidence(game, line, runs, files, axis))
    return evidence


def _save_pages(job: Job, name: str, draw: Callable[[Sheet], Figure], sheet: Sheet) -> None:
    """If the lines fill several pages, the PDF has them all, and the PNG those that were hardest to judge."""
    if len(sheet.lines) <= PER_PAGE:
        save_figure(job, name, lambda: draw(sheet))
        return
    heading = f"The {PER_PAGE} of {len(sheet.lines)} lines that were hardest to judge; the PDF has all. "
    of_hardest = sheet._replace(lines=hardest(sheet.lines, sheet.axis, PER_PAGE), heading=heading)
    save_figure(job, name, lambda: draw(of_hardest), pages=map(draw, _split_into_pages(sheet)))


def _split_into_pages(sheet: Sheet) -> Iterator[Sheet]:
    starts = range(0, len(sheet.lines), PER_PAGE)
    for number, start in enumerate(starts, start=1):
        yield sheet._replace(lines=sheet.lines[start : start + PER_PAGE], heading=f"Page {number} of {len(starts)}. ")
