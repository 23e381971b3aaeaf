"""A small, committed copy of a study."""

import os
import shutil
from pathlib import Path

import pandas as pd

from spatialpgg.audit.comparison import TOLERANCE as TOLERANCE
from spatialpgg.audit.comparison import compare as compare
from spatialpgg.audit.verify import verify
from spatialpgg.claims.pages import with_summary
from spatialpgg.fingerprint import code_digest
from spatialpgg.refusal import Refusal
from spatialpgg.store.files import INDEX
from spatialpgg.store.origin import commit_and_modified, config_is_modified
from spatialpgg.store.record import new_record
from spatialpgg.store.sidecar import read_listing, sidecar_of, write_listing

STAGE = "spatialpgg.audit.publish"
PUBLISHED = (".png", ".csv", ".md", ".gif")  # but not the folder data/
MOST_BYTES = 5 * 10**6


def publish(study: Path, target: Path) -> list[Path]:
    if commit_and_modified()[1] != "no" or config_is_modified():
        raise Refusal("the code or config has uncommitted changes, or is not in a git checkout; commit it first")
    found = verify(study)
    if found.faults:
        raise Refusal(f"{study} does not verify, so it is not published: run spatialpgg verify on it")
    for path, record in found.records.items():
        if record["code_digest"] != code_digest(record["stage"]):
            raise Refusal(f"{path} was made by other code than is committed; run the workflow again")
    index = read_listing(study / INDEX)
    shown = {name: digest for name, digest in index["inputs"].items() if name.endswith(PUBLISHED) and "/" not in name}
    files = [path for name in shown for path in (study / name, sidecar_of(study / name))]
    if sum(path.stat().st_size for path in (*files, study / INDEX)) > MOST_BYTES:
        raise Refusal(f"the pictures and tables of {study} take more than {MOST_BYTES // 10**6} MB")

    outdated = _earlier_publication(target)
    target.mkdir(parents=True, exist_ok=True)
    for path in outdated:
        path.unlink(missing_ok=True)
    for path in files:
        shutil.copyfile(path, target / path.name)
    left_out = {name: digest for name, digest in index["inputs"].items() if name not in shown}
    write_listing(new_record("publication", STAGE, index["parameters"] | {"left_out": left_out}, shown), target / INDEX)
    return [target / name for name in shown]


def summarised(readme: Path, publication: Path) -> str:
    """The README's text, with the publication's claims where it has a place for them."""
    claims = pd.read_csv(publication / "claims.csv", dtype=str, keep_default_na=False)
    folder = Path(os.path.relpath(publication, readme.parent)).as_posix()
    return with_summary(readme.read_text(encoding="utf-8"), claims, folder)


def _earlier_publication(target: Path) -> list[Path]:
    """Only what an earlier publication lists is ever removed."""
    if not target.exists() or (target.is_dir() and not any(target.iterdir())):
        return []
    if not (target / INDEX).is_file() or (record := read_listing(target / INDEX))["kind"] != "publication":
        raise Refusal(f"{target} holds something other than a publication; name another folder")
    files = [target / Path(name).name for name in record["inputs"]]
    return [*files, *map(sidecar_of, files)]
