"""A study's page: its figures and verdicts, with the way from each to its tables and runs.

This module gathers what the page shows, and templates/page.html lays it out.
The page has no script, and links only to files in its own folder, so it works offline and from a copy.
"""

import shlex
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

import jinja2
from PIL import Image

from spatialpgg.games import attachments
from spatialpgg.products.base import PageInsert, Product
from spatialpgg.provenance.code_digest import TEMPLATES
from spatialpgg.store.files import INDEX, STUDY
from spatialpgg.study.plan import VERDICTS, Plan

SECTIONS = ("Claims", "Figures", "Measurements", "Diagnostics")


@dataclass(frozen=True)
class Picture:
    path: str
    caption: str
    width: int
    height: int


@dataclass(frozen=True)
class RunFolder:
    """The files of one simulation job."""

    name: str
    manifest: str
    endings: str | None  # the table that says how each run ended
    runs: list[str]


@dataclass(frozen=True)
class ShownProduct:
    """What the page shows of a product. All paths are within the study's folder."""

    name: str
    caption: str
    pictures: list[Picture]
    inserts: list[PageInsert]
    tables: list[str]
    pdfs: list[str]
    made_from: list[str]  # the names of other products
    run_folders: list[RunFolder]
    commands: list[str]

    @property
    def run_count(self) -> int:
        return sum(len(folder.runs) for folder in self.run_folders)


def page(plan: Plan, folder: Path, present: Collection[str]) -> bytes:
    """Return the page's HTML. `present` are the paths of the files that it may link to; a publication has only some."""
    contents = _FolderContents(plan, folder, set(present))
    built = [product for product in plan.study.products if contents.files[product.name]]
    not_built = [product.name for product in plan.study.products if not contents.files[product.name]]

    sections = {}
    for title in SECTIONS:
        shown = [contents.describe(product) for product in built if title == product.SECTION]
        if shown:
            sections[title] = shown

    has_attachments = any(attachments.names_in(plan.study.model_dump()))
    html = _load_template("page.html").render(
        name=plan.study.name,
        sections=sections,
        not_built=not_built,
        targets=[product.target for product in built],
        has_runs=bool(contents.run_folders),
        inputs_folder=attachments.FOLDER if has_attachments else None,
        index_file=INDEX,
        study_file=STUDY,
    )
    return html.encode()


def _load_template(name: str) -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES),
        autoescape=True,  # a user's caption stays text
        undefined=jinja2.StrictUndefined,  # a misspelt name is an error
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    return environment.get_template(name)


class _FolderContents:
    """What a study's folder holds of each product, by the product's name."""

    def __init__(self, plan: Plan, folder: Path, present: set[str]) -> None:
        self.folder = folder
        self.run_folders = _find_run_folders(present)
        self.files: defaultdict[str, list[str]] = defaultdict(list)  # its tables and figures
        self.sources: defaultdict[str, list[str]] = defaultdict(list)  # the products that its jobs read
        for job in plan.jobs(plan.targets).values():
            if job.stage.endswith(("_table", "_figure")):
                outputs = [path for path in job.outputs if not path.endswith(".json")]
                self.files[job.product] += [path for path in outputs if path in present]
                self.sources[job.product] += [source.product for source in job.sources]

    def describe(self, product: Product) -> ShownProduct:
        files = self.files[product.name]
        pictures = _with_suffix(files, ".gif") or _with_suffix(files, ".png")
        made_from = self._made_from(product.name)

        main_file = pictures[0] if pictures else files[0]
        commands = [shlex.join(["spatialpgg", "trace", main_file])]
        run = self._first_run([product.name, *made_from])
        if run:
            commands.append(_replay_command(product, run))

        return ShownProduct(
            name=product.name,
            caption=product.caption,
            pictures=[self._picture(product, path) for path in pictures],
            inserts=product.on_page(self.folder),
            tables=_with_suffix(files, ".csv", ".nc", ".md"),
            pdfs=_with_suffix(files, ".pdf"),
            made_from=made_from,
            run_folders=self.run_folders.get(product.name, []),
            commands=commands,
        )

    def _made_from(self, name: str) -> list[str]:
        """Return the other products on the page that this one reads, each once."""
        sources = dict.fromkeys(self.sources[name])
        return [source for source in sources if source != name and self.files[source]]

    def _first_run(self, products: list[str]) -> str | None:
        """Return a run file of the first of these products that has any."""
        for name in products:
            if name in self.run_folders:
                return self.run_folders[name][0].runs[0]
        return None

    def _picture(self, product: Product, path: str) -> Picture:
        own_captions = {pattern.format(product.name): text for pattern, text in product.CAPTIONS.items()}
        with Image.open(self.folder / path) as image:
            return Picture(path, own_captions.get(path, product.caption), image.width, image.height)


def _find_run_folders(present: set[str]) -> dict[str, list[RunFolder]]:
    """Return the folders of each product that has runs. A run file lies in runs/PRODUCT/PART/."""
    runs = defaultdict(list)
    for path in sorted(present):
        if path.startswith("runs/") and path.endswith(".nc"):
            product, part = path.split("/")[1:3]
            runs[product, part].append(path)

    folders: dict[str, list[RunFolder]] = {}
    for (product, part), paths in runs.items():
        manifest = f"runs/{product}/{part}/manifest.json"
        endings = VERDICTS.format(name=product, part=part)
        folder = RunFolder(part, manifest, endings if endings in present else None, paths)
        folders.setdefault(product, []).append(folder)
    return folders


def _replay_command(product: Product, run: str) -> str:
    words = ["spatialpgg", "replay", run]
    rules = attachments.name_in("game", product.game.identity.get("game"))
    if rules:
        words += ["--game", attachments.file_of(rules)]
    return shlex.join(words)


def _with_suffix(paths: list[str], *suffixes: str) -> list[str]:
    return [path for path in paths if path.endswith(suffixes)]
