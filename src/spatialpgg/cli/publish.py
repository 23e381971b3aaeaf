"""spatialpgg publish: the part of a study that is small enough to commit."""

import argparse
from collections.abc import Collection
from pathlib import Path
from tempfile import TemporaryDirectory

from spatialpgg.cli.flags import Commands, add_command
from spatialpgg.cli.verify import findings_in
from spatialpgg.inputs.paths import entered

PAPER = Path("results/paper")
PUBLISHED = Path("results/published")
README = Path("README.md")


def add_to(commands: Commands) -> None:
    parser = add_command(
        commands,
        publish,
        summary="copy a study's pictures, tables and digests to a folder that is to be committed",
        examples=["", "results/noise --to figures/noise"],
    )
    parser.add_argument("folder", type=entered, nargs="?", default=PAPER, metavar="DIR", help="the study (%(default)s)")
    parser.add_argument("--to", type=entered, default=PUBLISHED, metavar="DIR", help="where to copy it (%(default)s)")
    parser.add_argument(
        "--keep",
        action="append",
        metavar="TARGET",
        help="keep the published counts of outcomes of a target that the study has not built",
    )


def publish(given: argparse.Namespace) -> int:
    from spatialpgg.audit.publish import check_publishable, publish
    from spatialpgg.workflow.kept_counts import copy_with_kept_counts
    from spatialpgg.workflow.outdated import is_by_this_code

    check_publishable(given.folder, findings_in(given.folder), is_by_this_code)
    if given.keep:
        with TemporaryDirectory() as temporary:
            completed = Path(temporary, "study")
            copy_with_kept_counts(given.folder, given.to, given.keep, completed)
            files = publish(completed, given.to, _page)
    else:
        files = publish(given.folder, given.to, _page)
    for path in files:
        print(path)
    if PUBLISHED / "claims.csv" in files:
        _update_readme()
    return 0


def _page(study: Path, index: dict, files: Collection[str]) -> bytes:
    from spatialpgg.study.config import checked_study
    from spatialpgg.study.page import page
    from spatialpgg.study.plan import Plan

    return page(Plan(checked_study(index["parameters"])), study, files)


def _update_readme() -> None:
    """Renew the summary of the paper's claims, in a README that has a place for it."""
    from spatialpgg.paper.claims.markdown import BEGIN, updated_readme

    if README.is_file() and BEGIN.encode() in README.read_bytes():
        README.write_text(updated_readme(README, PUBLISHED), encoding="utf-8")
        print(README)
