"""The evidence behind the lines of a phase diagram."""

from collections.abc import Mapping
from functools import partial
from typing import ClassVar, Literal

from spatialpgg.games.registry import game_of
from spatialpgg.inputs.values import Name
from spatialpgg.products.base import Job, Product, Settings, Source
from spatialpgg.products.phase_diagram.product import PhaseDiagram


class Diagnostics(Product):
    kind: Literal["diagnostics"]
    """The share of cooperators around each line. Also writes NAME_series, its time series, and NAME_unsettled.csv.
    A PDF has twelve lines to a page, and its PNG shows the twelve that were hardest to judge."""
    of: Name
    """The name of a phase diagram. Its runs are used, and none is added."""

    FIGURES, SECTION = ("{}", "{}_series"), "Diagnostics"
    WITH_FIGURES = ("data/{}.csv", "data/{}_series.csv", "{}_unsettled.csv")
    CAPTIONS: ClassVar = {"{}_series.png": "Time series of runs on both sides of those lines."}
    REPORTED: ClassVar = dict.fromkeys(["{}.png", "{}_series.png", "{}_unsettled.csv"], "diagnostics")

    def check_among(self, products: Mapping[str, Product]) -> None:
        if self.of not in (diagrams := [name for name, each in products.items() if isinstance(each, PhaseDiagram)]):
            choice = f"one of {', '.join(diagrams)}" if diagrams else "and the study has none"
            raise ValueError(f"of: should name a phase diagram, {choice} (got {self.of})")

    def figure_job(self, products: Mapping[str, Product]) -> tuple[Settings, list[Source]]:
        diagram = products[self.of].settings()
        scan, variant = diagram["scan"], game_of(diagram).variant.name
        settings = {
            "axis": scan["axis"],
            "step": scan["stages"][-1]["step"],
            variant: diagram[variant],
        } | self.settings()
        settings |= {key: diagram[key] for key in ("game", "lattice") if key in diagram}
        return settings, [Source(self.of, "table"), Source(self.of, "verdicts")]

    @classmethod
    def make_figure(cls, job: Job) -> None:
        from spatialpgg.lines import near_lines
        from spatialpgg.lines.transitions import last_stage
        from spatialpgg.plot.saving import save_figure
        from spatialpgg.products.diagnostics.chart import around_lines, in_pages, series_at_lines
        from spatialpgg.store.tables import as_csv, records

        game, axis, name = game_of(job.settings), job.settings["axis"], job.settings["name"]
        fixed, (lines, *columns), found = [each for each in game.axes if each != axis], job.tables(), []
        for path, column in zip(job.inputs[1:], columns, strict=True):
            for line in records(lines[(lines[fixed] == column[fixed].iloc[0]).all(axis=1)]):
                runs = near_lines.around(line, column, axis, job.settings["step"])
                files = {file: job.judged_run(path, file) for file in last_stage(runs)["file"].unique()}
                found.append(near_lines.evidence(game, line, runs, files, axis))
        for suffix, draw in (("", around_lines), ("_series", series_at_lines)):
            shown, pages = in_pages(partial(draw, game, axis), found, axis)
            save_figure(job, name + suffix, shown, pages=pages)
        for suffix, table in zip(("", "_series"), near_lines.as_tables(game, found, axis), strict=True):
            job.write_data(name + suffix, table)
        job.write("table", f"{name}_unsettled.csv", as_csv(near_lines.unsettled(game, columns)))
