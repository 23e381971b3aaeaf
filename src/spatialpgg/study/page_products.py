"""What a study's page shows of each product: its pictures and what made them, its files, runs and commands."""

import re
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
from PIL import Image

from spatialpgg.analysis.effort import EFFORT, effort
from spatialpgg.products.base import PageInsert, Product
from spatialpgg.products.thresholds.product import Thresholds
from spatialpgg.provenance.record import Record
from spatialpgg.store.sidecar import read_listing, sidecar_of
from spatialpgg.study import page_commands
from spatialpgg.study.page_commands import Command
from spatialpgg.study.page_runs import RunList, is_run_file, list_runs, runs_by_product
from spatialpgg.study.plan import MANIFEST, Plan

LONGEST_TITLE = 140  # letters of a caption that serves as a title
COMMIT_LETTERS = 12


@dataclass(frozen=True)
class Origin:
    """What made a file, from its record."""

    record: str  # its path
    version: str
    commit: str  # empty outside a git checkout
    is_modified: bool  # the code had uncommitted changes
    seeds_shown: list[int]  # of a picture of single runs


@dataclass(frozen=True)
class Picture:
    path: str
    caption: str
    width: int
    height: int
    origin: Origin


@dataclass(frozen=True)
class ShownProduct:
    """All paths are within the study's folder."""

    name: str
    title: str
    caption: str  # empty if the title says the same
    pictures: list[Picture]
    origin: Origin  # of its first picture, or else of its table
    kept_counts: Origin | None  # of its table, if that is kept from an earlier publication
    effort: str  # the sizes, rounds and numbers of seeds behind it
    inserts: list[PageInsert]
    tables: list[str]
    pdfs: list[str]
    left_out: list[str]  # the PDFs and tables that a publication lacks
    made_from: list[str]  # the names of other products
    runs: RunList | None
    commands: list[Command]


def title_of(product: Product) -> str:
    """Return "Figure 3" for figure3, or a short caption, or else the product's name."""
    numbered = re.fullmatch(r"figure(\d+)", product.name)
    if numbered:
        return f"Figure {numbered[1]}"
    is_short = 0 < len(product.caption) <= LONGEST_TITLE and "\n" not in product.caption
    return product.caption.removesuffix(".") if is_short else product.name


class FolderContents:
    """What a study's folder holds of each product, by the product's name.

    `present` are the files that the page may link to. The folder itself is the study's, and has all.
    """

    def __init__(self, plan: Plan, folder: Path, present: Collection[str]) -> None:
        self.plan = plan
        self.folder = folder
        self.present = set(present)
        self.runs = runs_by_product(self.present)
        self.outputs: defaultdict[str, list[str]] = defaultdict(list)  # its tables and figures
        self.sources: defaultdict[str, list[str]] = defaultdict(list)  # the products that its jobs read
        for job in plan.jobs(plan.targets).values():
            if job.stage.endswith(("_table", "_figure")):
                self.outputs[job.product] += [path for path in job.outputs if not path.endswith(".json")]
                self.sources[job.product] += [source.product for source in job.sources]

    def files(self, name: str) -> list[str]:
        return [path for path in self.outputs[name] if path in self.present]

    def describe(self, product: Product) -> ShownProduct:
        name = product.name
        files = self.files(name)
        title = title_of(product)
        caption = "" if title == product.caption.removesuffix(".") else product.caption
        picture_files = _with_suffix(files, ".gif") or _with_suffix(files, ".png")
        main_file, *_ = picture_files or _with_suffix(files, ".csv", ".md")
        left_out = [path for path in _with_suffix(self.outputs[name], ".pdf", ".csv") if path not in self.present]

        commands = [page_commands.trace_command(main_file, has_runs=bool(self.runs))]
        commands += self._replay_commands(name, main_file)
        if left_out:
            file_to_make, *_ = _with_suffix(left_out, ".pdf") or left_out
            commands.append(page_commands.remake_file_command(self.plan, file_to_make))

        return ShownProduct(
            name=name,
            title=title,
            caption=caption,
            pictures=[self._picture(product, path, caption) for path in picture_files],
            origin=self._origin(main_file),
            kept_counts=self._kept_counts(name, main_file),
            effort=self._effort(name) if picture_files else "",
            inserts=product.on_page(self.folder),
            tables=_with_suffix(files, ".csv", ".nc", ".md"),
            pdfs=_with_suffix(files, ".pdf"),
            left_out=left_out,
            made_from=self._made_from(name),
            runs=list_runs(self.folder, name, self.runs[name], self.present) if name in self.runs else None,
            commands=commands,
        )

    def _made_from(self, name: str) -> list[str]:
        """Return the other products on the page that this one reads, each once."""
        sources = dict.fromkeys(self.sources[name])
        return [source for source in sources if source != name and self.files(source)]

    def _picture(self, product: Product, path: str, caption: str) -> Picture:
        own_captions = {pattern.format(product.name): text for pattern, text in product.CAPTIONS.items()}
        with Image.open(self.folder / path) as image:
            return Picture(path, own_captions.get(path, caption), image.width, image.height, self._origin(path))

    def _record(self, path: str) -> Record:
        return read_listing(sidecar_of(self.folder / path))

    def _origin(self, path: str) -> Origin:
        record = self._record(path)
        is_known = re.fullmatch("[0-9a-f]+", record["commit"])
        return Origin(
            record=f"{path}.json",
            version=record["source"],
            commit=record["commit"][:COMMIT_LETTERS] if is_known else "",
            is_modified=record["modified"] == "yes",
            seeds_shown=record["parameters"].get("seeds_shown", []),
        )

    def _kept_counts(self, name: str, picture: str) -> Origin | None:
        """A picture is drawn from a NetCDF file, unless its table is kept from an earlier publication."""
        table = f"{name}.csv"
        return self._origin(table) if table in self._record(picture)["inputs"] else None

    # The runs behind a picture

    def _replay_commands(self, name: str, picture: str) -> list[Command]:
        """Replay the very runs that a picture shows. A chart rests on many, and gets one that it has used."""
        if name not in self.runs:
            return []
        record = self._record(picture)
        if "seeds_shown" in record["parameters"]:
            shown = [path for path in record["inputs"] if is_run_file(path)]
            return page_commands.replay_shown_commands(self.folder, shown)

        parts = self.runs[name]
        manifest = MANIFEST.format(name=name, part=next(iter(parts)))
        stages = read_listing(self.folder / manifest)["parameters"]["files_by_stage"]
        *_, last_stage = [stage for stage in stages if stage]
        run = Path(manifest).with_name(last_stage[0]).as_posix()
        count = sum(len(paths) for paths in parts.values())
        return [page_commands.replay_example_command(self.folder, run, count)]

    def _effort(self, name: str) -> str:
        """Return the sizes, rounds and seeds in the product's table, or else in those that it is made from."""
        products = [name, *self._made_from(name)]
        rows = self._effort_rows(name)
        if rows.empty and len(products) > 1:
            rows = pd.concat([self._effort_rows(source) for source in products[1:]])
        if rows.empty:
            return ""
        symbols = {job.game.size_symbol for product in products for job in self.plan.simulations[product].values()}
        return effort(rows, " or ".join(sorted(symbols)))

    def _effort_rows(self, name: str) -> pd.DataFrame:
        """A product without such a table, or with an empty one, gives what its jobs were asked for."""
        product = self.plan.products[name]
        for pattern in product.TABLES[:1]:
            path = self.folder / f"{pattern.format(product.table_name)}.csv"
            table = pd.read_csv(path, usecols=lambda column: column in EFFORT)
            counts = table.select_dtypes("number").dropna()
            if len(counts.columns) < len(EFFORT) or counts.empty:
                continue
            if isinstance(product, Thresholds):  # it also has rows for the first parts of its runs
                return counts.groupby(["size", "seeds"], as_index=False).max()
            return counts
        asked = []
        for job in self.plan.simulations[name].values():
            settings = job.as_json()
            asked.append(settings if "seeds" in settings else settings["scan"]["stages"][-1])
        return pd.DataFrame(asked, columns=list(EFFORT))


def _with_suffix(paths: list[str], *suffixes: str) -> list[str]:
    return [path for path in paths if path.endswith(suffixes)]
