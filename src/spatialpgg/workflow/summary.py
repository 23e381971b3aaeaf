"""The last lines of a workflow: what the study has found, the files to look at first, and its page."""

import shutil
import textwrap
from collections.abc import Mapping, Sequence
from pathlib import Path

from spatialpgg.errors import Damaged
from spatialpgg.products.base import SECTIONS, Product
from spatialpgg.runs.progress import MOST_COLUMNS
from spatialpgg.store.files import PAGE, read_record
from spatialpgg.study.plan import JobKey, Plan, PlannedJob

MOST_NAMED = 4  # figures, and tables
NO_BREAK_SPACE = "\u00a0"
PICTURES = (".gif", ".png")  # an animation has both, and is known by the first


def summary(plan: Plan, jobs: Mapping[JobKey, PlannedJob], folder: Path) -> str:
    """Return the last lines for a study whose page is up to date. They tell of the same products as the page."""
    built = _files_by_product(jobs)
    products = [product for product in plan.study.products if product.name in built]
    products.sort(key=lambda product: SECTIONS.index(product.SECTION))

    findings = []
    figures = []
    tables = []
    for product in products:
        files = built[product.name]
        table = _first_of(files, ".csv")
        findings += _findings(product, table, folder)
        figures += _first_of(files, *PICTURES)
        tables += table

    lines = [_wrapped(finding) for finding in findings]
    if findings:
        lines.append("")
    if figures:
        lines.append(_wrapped(f"Figures in {folder}: {_first_few(figures)}"))
    if tables:
        lines.append(_wrapped(f"Tables: {_first_few(tables)}"))
    lines.append(f"The results are on the page {(folder / PAGE).absolute()}")
    return "\n".join(lines)


def _files_by_product(jobs: Mapping[JobKey, PlannedJob]) -> dict[str, list[str]]:
    listed = set(jobs[JobKey("index")].inputs)
    files: dict[str, list[str]] = {}
    for job in jobs.values():
        if job.outputs[0] in listed:
            files.setdefault(job.product, []).extend(job.outputs)
    return files


def _first_of(files: Sequence[str], *suffixes: str) -> list[str]:
    """Return a product's main file of one sort, or no file."""
    return [name for suffix in suffixes for name in files if name.endswith(suffix)][:1]


def _findings(product: Product, tables: Sequence[str], folder: Path) -> list[str]:
    """A table that a user has edited since, as by saving it from a spreadsheet, is not quoted."""
    try:
        for table in tables:
            read_record(folder / table)
    except Damaged as damage:
        return [f"Not as the workflow wrote it: {damage}"]
    return [paragraph.in_short for paragraph in product.findings(folder)]


def _first_few(files: Sequence[str]) -> str:
    named = ", ".join(files[:MOST_NAMED])
    if len(files) > MOST_NAMED:
        return f"{named} and {len(files) - MOST_NAMED} more"
    return named


def _wrapped(paragraph: str) -> str:
    columns = min(shutil.get_terminal_size((MOST_COLUMNS, 0)).columns, MOST_COLUMNS)
    whole_equations = paragraph.replace(" = ", f"{NO_BREAK_SPACE}={NO_BREAK_SPACE}")
    wrapper = textwrap.TextWrapper(columns, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False)
    return wrapper.fill(whole_equations).replace(NO_BREAK_SPACE, " ")
