"""A study's page: what it has found, and its figures, with the way from each to its tables and runs.

This module and the three `page_*` gather what the page shows, and templates/page.html lays it out.
The page has no script, and links only to files in its own folder, so it works offline and from a copy.
"""

from collections.abc import Collection, Sequence
from pathlib import Path

import jinja2

from spatialpgg.analysis.wording import counted, in_a_row
from spatialpgg.games import attachments
from spatialpgg.products.base import SECTIONS, PageTitle, Product
from spatialpgg.provenance.code_digest import TEMPLATES
from spatialpgg.store.files import INDEX, STUDY
from spatialpgg.study import page_commands
from spatialpgg.study.page_products import FolderContents, title_of
from spatialpgg.study.plan import Plan

MOST_GAMES_NAMED = 4


def page(plan: Plan, folder: Path, present: Collection[str]) -> bytes:
    """Return the page's HTML. `present` are the paths of the files that it may link to; a publication has only some."""
    contents = FolderContents(plan, folder, present)
    built = [product for product in plan.study.products if contents.files(product.name)]
    not_built = [product for product in plan.study.products if not contents.files(product.name)]

    sections = {}
    for title in SECTIONS:
        shown = [contents.describe(product) for product in built if title == product.SECTION]
        if shown:
            sections[title] = shown

    has_attachments = any(attachments.names_in(plan.study.model_dump()))
    html = _load_template("page.html").render(
        page_title=_page_title(plan, built),
        findings=[paragraph for product in built for paragraph in product.findings(folder)],
        sections=sections,
        titles={product.name: title_of(product) for product in built},
        seed=plan.study.seed,
        not_built=not_built,
        is_publication=not contents.runs,
        verify=page_commands.verify_command(),
        remake=page_commands.remake_study_command(plan, [product.target for product in built]),
        inputs_folder=attachments.FOLDER if has_attachments else None,
        index_file=INDEX,
        study_file=STUDY,
    )
    return html.encode()


def _page_title(plan: Plan, built: Sequence[Product]) -> PageTitle:
    """Return the title of the paper that the study checks, or else the study's name, with the games that it plays."""
    for product in plan.study.products:
        if product.PAGE_TITLE:
            return product.PAGE_TITLE
    games = dict.fromkeys(job.game.title for product in built for job in plan.simulations[product.name].values())
    played = in_a_row(list(games)) if 0 < len(games) <= MOST_GAMES_NAMED else counted(len(games), "game")
    return PageTitle(plan.study.name, f"{counted(len(built), 'result')} from simulations of {played}.")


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
