"""A study's page and its study.yaml, with names and captions that look like markup."""

import json
import os
import re
import shlex
import shutil
import subprocess
from html.parser import HTMLParser
from urllib.parse import unquote

import pytest
from conftest import carry_out, tiny_study

from spatialpgg import cli
from spatialpgg.provenance import code_digest
from spatialpgg.study.config import checked_study
from spatialpgg.study.page import page as page_of
from spatialpgg.study.plan import Plan
from spatialpgg.study.reading import as_typed, study_of
from spatialpgg.study.writing import as_yaml
from spatialpgg.workflow.job_files import FUNCTIONS, code_of

CAPTION = '</figcaption><script>document.title = "run"</script> "a" &amp; <img src=x onerror=alert(1)> ' + "W" * 200
NAMES = ("Δ 1+e.g", "010 " + "_" * 40)


def hostile():
    config = tiny_study("no é.1")
    for product, name in zip(config["products"], NAMES, strict=True):
        product |= {"name": name, "caption": CAPTION}
    curves = {"name": "figure1", "kind": "phase_diagram", "target": "later", "panels": {"alpha": 1, "delta": 1}}
    return config | {"products": [*config["products"], {"name": "claims", "kind": "claims"}, curves]}


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, text):
        self.texts.append(text)

    def check_links(self, folder):
        """Returns the files that it leads to."""
        addresses = [each[key] for _, each in self.tags for key in ("href", "src") if key in each]
        assert {each[1:] for each in addresses if each[0] == "#"} <= {each.get("id") for _, each in self.tags}
        files = {unquote(each) for each in addresses if each[0] != "#"}
        assert all((folder / name).is_file() and ".." not in name and name[0] != "/" for name in files)
        return files


@pytest.fixture(scope="module")
def copied(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder := tmp_path_factory.mktemp("page"))
        carry_out(hostile(), folder / "made", targets=["figures", "claims"])
    return shutil.move(folder / "made", folder / "a copy")


def test_the_page_leads_to_every_figure_table_and_run_within_its_folder(copied):
    listed = json.loads((copied / "digests.json").read_bytes())["inputs"]
    assert Page(copied / "index.html").check_links(copied) == {*listed, "digests.json"} - {"index.html"}


def test_captions_stay_text_and_what_is_not_built_is_named(copied):
    page = Page(copied / "index.html")
    assert page.texts.count(CAPTION) == 2
    assert not [tag for tag, attributes in page.tags if tag == "script" or "onerror" in attributes]
    assert "Not built, since their targets were not asked for: figure1." in page.texts


def test_its_commands_work_in_the_folder(copied, monkeypatch, capsys):
    monkeypatch.chdir(copied)
    lines = [line for text in Page(copied / "index.html").texts for line in text.splitlines()]
    commands = [shlex.split(line)[1:] for line in lines if re.match("spatialpgg (trace|replay|verify)", line)]
    assert {words[0] for words in commands} == {"trace", "replay", "verify"}
    assert [cli.main(words) for words in commands] == [0] * len(commands)


def test_long_lists_of_runs_are_cut_short_and_counted_in_full(copied, tmp_path):
    name = NAMES[0]
    runs = [f"runs/{name}/part{part:03}/{run:02}.nc" for part in range(201) for run in range(41)]
    html = page_of(Plan(checked_study(hostile())), copied, [f"{name}.png", *runs])
    (tmp_path / "index.html").write_bytes(html)
    page = Page(tmp_path / "index.html")
    linked = [attributes for _, attributes in page.tags if attributes.get("href", "").endswith(".nc")]
    assert len(linked) == 200 * 40
    assert "".join(page.texts).count("39.nc, …") == 200
    assert "Runs: 8241 files" in page.texts
    assert f"The rest are in runs/{name}/." in page.texts


@pytest.mark.parametrize("name", ["page.html", "verdicts.html", "page.css"])
def test_an_edit_to_a_template_outdates_the_page_and_nothing_else(name, tmp_path, monkeypatch):
    before = {stage: code_of(stage) for stage in FUNCTIONS}
    templates = shutil.copytree(code_digest.TEMPLATES, tmp_path / "templates")
    monkeypatch.setattr(code_digest, "TEMPLATES", templates)
    assert code_of("index") == before["index"]
    with (templates / name).open("a") as template:
        template.write("more")
    assert [stage for stage in FUNCTIONS if code_of(stage) != before[stage]] == ["index"]


def test_the_study_file_is_the_same_study(copied):
    assert study_of(as_typed([copied / "study.yaml"])) == checked_study(hostile())


@pytest.mark.parametrize("name", ["config", "smoke", "full", "long lists"])
def test_any_study_is_written_so_that_it_reads_back(name, tmp_path, request):
    if name == "long lists":
        grids = {"r": {"from": 0.001, "to": 0.9, "step": 0.001}, "snapshots": {"from": 0, "to": 500, "step": 5}}
        curves = {"kind": "curves", "alpha": 1e-7, "delta": [1, 2], "size": 8, "rounds": 500, "seeds": 1} | grids
        config = {"name": "null", "seed": 2**63 - 1, "reading": "once/every_round"}
        study = checked_study(config | {"products": [curves | {"name": f"{n}.0"} for n in range(60)]})
    else:
        study = study_of(as_typed([request.config.rootpath / "config" / f"{name}.yaml"]))
    (tmp_path / "study.yaml").write_bytes(as_yaml(settings := study.model_dump(exclude_none=True)))
    assert study_of(as_typed([tmp_path / "study.yaml"])).model_dump(exclude_none=True) == settings


@pytest.mark.slow
def test_the_workflow_s_last_line_names_the_page_also_when_there_is_nothing_to_do(checkout):
    (page := checkout.folder / "results/tiny/index.html").unlink()
    for _ in range(2):
        assert checkout.snakemake(tiny_study()).stderr.splitlines()[-1] == f"The results are on the page {page}"


# A frame of the given width holds the page, since a headless window has a least width of its own.
PROBE = """<iframe src="a copy/index.html" width="{width}" height="700" onload="
const page = this.contentDocument, images = [...page.images];
page.querySelectorAll('details').forEach(each => each.open = true);
document.title = JSON.stringify({{
  title: page.title, wide: page.documentElement.scrollWidth, loaded: images.map(each => each.naturalWidth > 0),
  captions: [...page.querySelectorAll('figcaption')].map(each => each.textContent.length)
}})"></iframe>"""


@pytest.mark.slow
@pytest.mark.parametrize("width", [340, 1200])
def test_in_a_browser_it_loads_its_pictures_runs_nothing_and_fits_the_width(copied, tmp_path, width):
    (probe := copied.parent / f"probe{width}.html").write_text(PROBE.format(width=width))
    flags = ["--headless", "--disable-gpu", "--no-first-run", "--disable-background-networking", "--dump-dom"]
    flags += [f"--user-data-dir={tmp_path}", "--allow-file-access-from-files", *["--no-sandbox"] * (os.geteuid() == 0)]
    done = subprocess.run(["chromium", *flags, probe.as_uri()], capture_output=True, text=True, check=True, timeout=120)
    seen = json.loads(re.search("<title>(.*)</title>", done.stdout)[1])
    assert seen.pop("wide") <= width
    del seen["captions"][1]  # of the density map
    assert seen == {"title": "no é.1", "loaded": [True] * 3, "captions": [len(CAPTION)] * 2}
