import base64
import html
import os
import re
import shutil
import subprocess

import pytest
from conftest import tiny_study

pytestmark = pytest.mark.workflow

CAPTION = "Costs *twice* as much <b>as</b> {fines} & `more`_"


@pytest.fixture
def report(checkout):
    study = tiny_study()
    study["products"][1]["caption"] = CAPTION
    checkout.snakemake(study)
    checkout.snakemake(study, "--report", "report.html")
    return checkout.folder / "report.html"


def test_the_report_holds_each_figure_with_its_caption_and_parameters(report):
    page = report.read_text(encoding="utf-8")
    for name in ("diagram", "diagram_density", "series"):
        assert base64.b64encode((report.parent / f"results/tiny/{name}.png").read_bytes()).decode() in page
    assert not re.search(r"""<(script|link|img)[^>]+(src|href)=["']?http""", page)
    assert "Stage 2: L = 16, 120 rounds, 4 seeds" in page
    assert html.escape(CAPTION, quote=False) in page


@pytest.mark.slow
def test_the_report_renders_in_a_browser(report, tmp_path):
    flags = ["--headless", "--disable-gpu", "--no-first-run", "--disable-background-networking"]
    flags += [f"--user-data-dir={tmp_path / 'profile'}", "--virtual-time-budget=5000", "--dump-dom"]
    flags += ["--no-sandbox"] if os.geteuid() == 0 else []
    browser = shutil.which("chromium") or "chromium"
    dom = subprocess.run([browser, *flags, report.as_uri()], capture_output=True, text=True, check=True, timeout=120)
    shown = re.sub(r"<script.*?</script>", "", dom.stdout, flags=re.DOTALL)
    assert "Self-organization of punishment" in shown
    assert ">Statistics<" in shown  # the menu, which only the page's scripts draw
