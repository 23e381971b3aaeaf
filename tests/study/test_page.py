"""A study's page and its study.yaml, with names and captions that look like markup."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote

import pandas as pd
import pytest
from conftest import carry_out, tiny_study

from spatialpgg import __version__, cli
from spatialpgg.paper.claims.catalogue import CLAIMS
from spatialpgg.provenance import code_digest
from spatialpgg.store.files import read_record
from spatialpgg.study.config import checked_study
from spatialpgg.study.page import page as page_of
from spatialpgg.study.plan import Plan
from spatialpgg.study.reading import as_typed, study_of
from spatialpgg.study.writing import as_yaml
from spatialpgg.workflow.job_files import FUNCTIONS, code_of

pytestmark = pytest.mark.workflow

CAPTION = '</figcaption><script>document.title = "run"</script> "a" &amp; <img src=x onerror=alert(1)> ' + "W" * 200
PAPER = "Self-organization of punishment in structured populations"
NAMES = ("Δ 1+e.g", "010 " + "_" * 40 + "x")  # Snakemake refuses a name that ends in 20 equal letters


def hostile():
    config = tiny_study("no é.1")
    for product, name in zip(config["products"], NAMES, strict=True):
        product |= {"name": name, "caption": CAPTION}
    row = {"snapshots": [0, 10], "rounds": 20, "seeds": 5}
    config["products"][1]["rows"] = [row | {"punishment": "adaptive"}, row | {"punishment": "steady"}]
    curves = {"name": "figure1", "kind": "phase_diagram", "target": "later", "panels": {"alpha": 1, "delta": 1}}
    return config | {"products": [*config["products"], {"name": "claims", "kind": "claims"}, curves]}


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.texts = [], []
        self.commands = []
        self.link_texts = {}  # by address
        self.inside = None
        self.feed(path.read_text(encoding="utf-8"))
        self.text = " ".join("".join(self.texts).split())

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))
        self.inside = tag

    def handle_endtag(self, tag):
        self.inside = None

    def handle_data(self, text):
        self.texts.append(text)
        if self.inside == "pre":
            self.commands.append(text)
        if self.inside == "a":
            self.link_texts[unquote(self.tags[-1][1]["href"])] = text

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


@pytest.fixture(scope="module")
def published(copied):
    folder = copied.with_name("published")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("spatialpgg.audit.publish.commit_and_modified", lambda: ("commit", "no"))
        patch.setattr("spatialpgg.audit.publish.config_is_modified", lambda: False)
        assert cli.main(["publish", str(copied), "--to", str(folder)]) == 0
    return folder


def test_the_page_leads_to_every_figure_table_and_run_within_its_folder(copied):
    listed = json.loads((copied / "digests.json").read_bytes())["inputs"]
    records = {f"{name}.json" for name in [*(name for name in listed if name.endswith(".png")), "claims.csv"]}
    assert Page(copied / "index.html").check_links(copied) == {*listed, *records, "digests.json"} - {"index.html"}


def test_it_opens_with_the_paper_s_title_and_the_answer_and_gives_every_rule(copied):
    text = Page(copied / "index.html").text
    opening = text[text.index("The paper by M. Perc") : text.index("Check it yourself")]
    assert f"{PAPER} The paper by" in text
    assert "were not measured here: the threshold for survival without punishment" in opening
    assert [name for name, claim in CLAIMS.items() if f"Rule. {claim.rule}" not in text] == []


def test_a_figure_says_what_made_it(copied):
    record = read_record(copied / f"{NAMES[1]}.png")
    first, second = record["parameters"]["seeds_shown"]
    made_by = f"Made by spatialpgg {__version__}, "
    text = Page(copied / "index.html").text
    assert f"L = 12, 20 rounds, 5 seeds. Row 1 shows seed {first}. Row 2 shows seed {second}. {made_by}" in text
    assert f"L = 16, 120 rounds, 4 seeds. {made_by}" in text
    assert record["commit"] == "unknown" or f"{made_by}commit {record['commit'][:12]}" in text


def test_the_replay_commands_of_a_picture_give_its_very_runs(copied):
    name = NAMES[1]
    words = [shlex.split(command) for command in Page(copied / "index.html").commands]
    replayed = [each[2] for each in words if each[1] == "replay" and name in each[2]]
    drawn = pd.read_csv(copied / f"data/{name}_lattices.csv")[["punishment", "seed"]].drop_duplicates()
    settings = [read_record(copied / run)["parameters"] for run in replayed]
    assert [[each["punishment"], each["seed"]] for each in settings] == drawn.to_numpy().tolist()
    first_files = [min((copied / run).parent.glob("*.nc")) for run in replayed]
    assert [copied / run for run in replayed] != first_files  # else any choice would pass


def test_runs_are_listed_by_their_parameters_and_seeds(copied):
    page = Page(copied / "index.html")
    runs = {path: text for path, text in page.link_texts.items() if path.startswith("runs/") and path.endswith(".nc")}
    assert len(runs) > 10
    for path, text in runs.items():
        seeds = read_record(copied / path)["parameters"]["seed"]
        assert text.endswith(str(seeds if isinstance(seeds, int) else seeds[-1]))
    assert re.search(r"r = 1 to 6 \(\d+ values\), rounds = 60, size = 12, seeds? \d", page.text)
    assert re.search("alpha = 0.5, delta = 1, .*punishment = steady, r = 4, .*size = 12", page.text)


def test_a_published_copy_names_what_it_lacks_and_how_to_make_it(published):
    page = Page(published / "index.html")
    page.check_links(published)
    name = NAMES[1]
    assert f"Not in this copy: {name}.pdf, data/{name}.csv, data/{name}_lattices.csv." in page.text
    assert f"results/no é.1/{name}.pdf" in [word for command in page.commands for word in shlex.split(command)]
    assert "L = 12, 20 rounds, 5 seeds. Row 1 shows seed" in page.text


def test_a_study_of_one_s_own_opens_with_its_name_its_game_and_its_comparisons(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    curve = {"name": "share", "kind": "curves", "against": "r", "r": [1, 2], "alpha": 0.5, "delta": 0}
    curve |= {"size": 8, "rounds": 200, "seeds": 2, "caption": "Too small an r."}
    numbers = [{"of": "share", "at": {"r": r}, "value": r - 1, "tolerance": 0.01, "source": "a guess"} for r in (1, 2)]
    config = {"name": "mine", "products": [curve, {"name": "known", "kind": "comparison", "numbers": numbers}]}
    carry_out(config, tmp_path / "mine")
    page = Page(tmp_path / "mine/index.html")
    assert "mine 2 results from simulations of adaptive punishment. Our results agree with 1 of 2 known" in page.text
    assert "They differ from 1. For share, r = 2 we find 0, against 1 (a guess)." in page.text
    assert page.link_texts["#product-share"] == "Too small an r"
    assert page.text.count("L = 8, 200 rounds, 2 seeds. Made by") == 2


def test_captions_stay_text_and_what_is_not_built_is_named(copied):
    page = Page(copied / "index.html")
    assert page.texts.count(CAPTION) == 2
    assert not [tag for tag, attributes in page.tags if tag == "script" or "onerror" in attributes]
    assert "Not built, since their targets were not asked for: figure1." in page.texts
    assert "To build them too, add later after study.yaml" in page.text


@pytest.mark.parametrize(
    ("copy", "verbs"), [("copied", {"trace", "replay", "verify"}), ("published", {"trace", "verify"})]
)
def test_its_commands_that_check_work_in_the_folder(copy, verbs, request, monkeypatch, capsys):
    monkeypatch.chdir(request.getfixturevalue(copy))
    commands = [shlex.split(line)[1:] for line in Page(Path("index.html")).commands]
    checks = [words for words in commands if words[0] != "workflow"]
    assert {words[0] for words in checks} == verbs
    assert [cli.main(words) for words in checks] == [0] * len(checks)


@pytest.mark.slow
def test_each_command_that_simulates_again_makes_what_the_published_page_says(copied, published, tmp_path):
    folder = shutil.copytree(published, tmp_path / "published")
    again = tmp_path / "no é.1-again/results/no é.1"
    commands = [line for line in Page(folder / "index.html").commands if line.startswith("spatialpgg workflow")]
    assert len(commands) == 3  # for two figures, and for the study
    assert commands[-1] in Page(copied / "index.html").commands

    path = os.pathsep.join([str(Path(sys.executable).parent), *os.get_exec_path()])
    expected = [*(f"{name}.pdf" for name in NAMES), "index.html"]
    for command, file in zip(commands, expected, strict=True):
        assert not (again / file).exists()
        subprocess.run(["bash", "-c", command], cwd=folder, env=os.environ | {"PATH": path}, check=True)
        assert (again / file).is_file()
    assert cli.main(["verify", str(again), "--against", str(folder)]) == 0
    assert cli.main(["verify", str(folder)]) == 0


def test_long_lists_of_runs_are_cut_short_and_counted_in_full(copied, tmp_path):
    name = NAMES[1]
    runs = [f"runs/{name}/part{part:03}/{run:02}.nc" for part in range(201) for run in range(41)]
    html = page_of(Plan(checked_study(hostile())), copied, [f"{name}.png", *runs])
    (tmp_path / "index.html").write_bytes(html)
    page = Page(tmp_path / "index.html")
    linked = [attributes for _, attributes in page.tags if attributes.get("href", "").endswith(".nc")]
    assert len(linked) == 200 * 40
    assert "".join(page.texts).count("and 1 more, which the list of files names") == 200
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
  answerEnds: page.querySelector('header').getBoundingClientRect().bottom,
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
    assert seen.pop("answerEnds") <= 700 or width < 700  # on the first screen
    del seen["captions"][1]  # of the density map
    assert seen == {"title": PAPER, "loaded": [True] * 3, "captions": [len(CAPTION)] * 2}
