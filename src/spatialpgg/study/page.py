"""A study's page: its figures and verdicts, with the way from each to its tables and runs.

It has no script, and links only to files in its own folder, so it works offline and from a copy.
"""

import shlex
from collections import defaultdict
from collections.abc import Collection, Iterator
from pathlib import Path
from xml.etree.ElementTree import Element, tostring

from PIL import Image

from spatialpgg.games import attachments
from spatialpgg.products.base import Product
from spatialpgg.products.html import anchor, link, link_to_product, listed, tag
from spatialpgg.store.files import INDEX, STUDY
from spatialpgg.study.plan import VERDICTS, Plan

SECTIONS = ("Claims", "Figures", "Measurements", "Diagnostics")
MOST_RUNS, MOST_PARTS = 40, 200  # that are listed, of one part and of one product; the manifests list them all


def page(plan: Plan, folder: Path, present: Collection[str]) -> bytes:
    """`present` are the files in the folder, by their paths within it. A publication has only some."""
    built, name = _Built(plan, folder, set(present)), plan.study.name
    products = [product for product in plan.study.products if built.files[product.name]]
    sections = {title: [each for each in products if title == each.SECTION] for title in SECTIONS}
    sections = {title: some for title, some in sections.items() if some}
    contents = (
        tag("p", tag("a", tag("b", title), href=f"#{title}"), ": ", *listed(*(link_to_product(p.name) for p in some)))
        for title, some in sections.items()
    )
    body = [tag("h1", f"The study {name}"), tag("nav", *contents)]
    for title, some in sections.items():
        body += [tag("h2", title, id=title), *map(built.section, some)]
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        Element("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", name),
        tag("style", Path(__file__).with_suffix(".css").read_text(encoding="utf-8")),
    )
    whole = tag("html", head, tag("body", *body, *_closing(plan, products, bool(built.runs))), lang="en")
    return f"<!DOCTYPE html>\n{tostring(whole, 'unicode', method='html')}\n".encode()


def _closing(plan: Plan, shown: list[Product], has_runs: bool) -> Iterator[Element]:
    yield tag("h2", "Check it, or run it again")
    yield tag("p", link(INDEX), " holds the digest of every file. In this folder, this checks them all:")
    yield tag("pre", "spatialpgg verify .")
    if not has_runs:
        yield tag("p", "This is a published copy, which leaves out the runs. The study makes them again, bit for bit.")
    inputs = f", with the folder {attachments.FOLDER}," if any(attachments.names_in(plan.study.model_dump())) else ""
    yield tag("p", link(STUDY), f" is the study as it was run. Copy it{inputs} to another folder, and there run:")
    targets = " ".join(dict.fromkeys(product.target for product in shown))
    yield tag("pre", f"spatialpgg workflow {STUDY} {targets} --cores 2")
    if absent := [product.name for product in plan.study.products if product not in shown]:
        yield tag("p", f"Not built, since their targets were not asked for: {', '.join(absent)}.")


class _Built:
    """What the folder holds of each product."""

    def __init__(self, plan: Plan, folder: Path, present: set[str]) -> None:
        self.folder, self.present = folder, present
        self.files, self.sources = defaultdict[str, list[str]](list), defaultdict[str, dict[str, None]](dict)
        self.runs: dict[str, dict[str, list[str]]] = {}  # by product and part
        for job in plan.jobs(plan.targets).values():
            if job.stage.endswith(("_table", "_figure")):
                self.files[job.product] += [path for path in job.outputs if path in present and path[-5:] != ".json"]
                self.sources[job.product] |= dict.fromkeys(source.product for source in job.sources)
        for path in sorted(path for path in present if path.startswith("runs/") and path.endswith(".nc")):
            self.runs.setdefault(path.split("/")[1], {}).setdefault(path.split("/")[2], []).append(path)

    def section(self, product: Product) -> Element:
        name, files = product.name, self.files[product.name]
        pictures = [path for path in files if path.endswith(".gif")] or [
            path for path in files if path.endswith(".png")
        ]
        tables = [path for path in files if path.endswith((".csv", ".nc", ".md"))]
        others = [other for other in self.sources[name] if other != name and self.files[other]]
        lines = {
            "Tables": [link(path, path) for path in tables],
            "To print": [link(path) for path in files if path.endswith(".pdf")],
            "Made from": [link_to_product(other) for other in others],
        }
        captions = {pattern.format(name): text for pattern, text in product.CAPTIONS.items()}
        commands = [["trace", (pictures or files)[0]]]
        runs = self.runs.get(name) or next((self.runs[other] for other in others if other in self.runs), {})
        attached = attachments.name_in("game", getattr(product, "game", None))
        rules = ["--game", attachments.file_of(attached)] if attached else []
        commands += [["replay", paths[0], *rules] for paths in list(runs.values())[:1]]
        return tag(
            "section",
            tag("h3", name) if name.casefold() != product.SECTION.casefold() else None,
            *(self._figure(path, captions.get(path, product.caption)) for path in pictures),
            None if pictures else tag("p", product.caption),
            *product.on_page(self.folder),
            *(tag("p", f"{label}: ", *listed(*links)) for label, links in lines.items() if links),
            self._runs(name) if name in self.runs else None,
            tag("pre", "\n".join(shlex.join(["spatialpgg", *words]) for words in commands)),
            id=anchor(name),
        )

    def _figure(self, path: str, caption: str) -> Element:
        with Image.open(self.folder / path) as picture:
            width, height = map(str, picture.size)
        opened = link(path)
        opened.text = None
        opened.append(tag("img", src=opened.attrib["href"], alt=caption or path, width=width, height=height))
        return tag("figure", opened, tag("figcaption", caption) if caption else None)

    def _runs(self, name: str) -> Element:
        items = []
        for part, paths in list(self.runs[name].items())[:MOST_PARTS]:
            endings = VERDICTS.format(name=name, part=part)
            about = [link(f"runs/{name}/{part}/manifest.json", "list of runs")]
            about += [link(endings, "how each ended")] if endings in self.present else []
            files = listed(*about, *map(link, paths[:MOST_RUNS]), "…" if len(paths) > MOST_RUNS else None)
            items.append(tag("li", tag("b", part), ": ", *files))
        more = tag("p", f"The rest are in runs/{name}/.") if len(self.runs[name]) > MOST_PARTS else None
        count = sum(map(len, self.runs[name].values()))
        return tag("details", tag("summary", f"Runs: {count} file{'s' * (count > 1)}"), tag("ul", *items), more)
