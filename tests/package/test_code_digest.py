"""A digest follows the code of a module and its imports, and nothing else."""

import subprocess
import sys

import pytest

from spatialpgg.provenance import code_digest

SOURCES = {
    "top": "import spatialpgg.middle\n\ndef f():\n    from spatialpgg.inner import late\n    return late.g(1)\n",
    "middle": "import math\nfrom spatialpgg.bottom import RATE\n",
    "bottom": '"""Rates."""\nimport spatialpgg.top\nRATE = 0.5\nNAME = "a"\n',
    "inner/late": "def g(x):\n    return x + 1\n",
    "apart": "COLOUR = 'red'\n",
}


def forget():
    code_digest.code_digest.cache_clear()
    code_digest._read.cache_clear()


@pytest.fixture
def digest(tmp_path, monkeypatch):
    """The digest of `top` in a small package, after an edit to one of its modules."""

    def after(module="top", old="", new=""):
        assert old in SOURCES[module]
        for name, text in SOURCES.items():
            (tmp_path / f"{name}.py").write_text(text.replace(old, new, 1) if name == module else text)
        forget()
        return code_digest.code_digest("spatialpgg.top")

    (tmp_path / "inner").mkdir()
    monkeypatch.setattr(code_digest, "PACKAGE", tmp_path)
    yield after
    forget()


@pytest.mark.parametrize(
    "edit",
    [
        ("top", "g(1)", "g(1.0)"),
        ("top", "g(1)", "g(True)"),
        ("bottom", "0.5", "0.25"),
        ("bottom", "0.5", "None"),
        ("bottom", '"a"', '"b"'),
        ("inner/late", "x + 1", "x - 1"),
        ("inner/late", "x + 1", "1 + x"),
    ],
)
def test_an_edit_to_code_changes_the_digest(digest, edit):
    assert digest(*edit) != digest()


@pytest.mark.parametrize(
    "edit",
    [
        ("bottom", "Rates.", "Other words."),
        ("bottom", "0.5", "0.50  # per round"),
        ("bottom", '"a"', "'a'"),
        ("inner/late", "    return x + 1", '    """Add one."""\n\n    return (\n        x + 1\n    )'),
        ("apart", "red", "blue"),
    ],
)
def test_comments_layout_and_other_modules_do_not(digest, edit):
    assert digest(*edit) == digest()


def test_imports_are_followed_in_every_form_and_through_cycles(digest):
    digest()
    expected = {f"spatialpgg.{name}" for name in ("top", "middle", "bottom", "inner.late")}
    assert code_digest.modules_used("spatialpgg.top") == expected


def test_the_lanes_engine_depends_on_the_model_and_on_no_later_stage():
    used = code_digest.modules_used("spatialpgg.games.punishment.lanes.engine")
    assert {"spatialpgg.games.punishment.reference", "spatialpgg.model.randomness", "spatialpgg.engine.vector"} <= used
    assert {name.split(".")[1] for name in used} == {"engine", "errors", "games", "model", "package", "provenance"}
    assert {name.split(".")[2] for name in used if ".games." in name} == {"punishment"}


def test_another_process_finds_the_same_digest_without_heavy_imports():
    program = (
        "import sys; from spatialpgg.provenance.code_digest import code_digest;"
        "print(code_digest('spatialpgg.games.punishment.lanes.engine'),"
        "*{'numba', 'numpy', 'matplotlib'} & set(sys.modules))"
    )
    printed = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout
    assert printed.strip() == code_digest.code_digest("spatialpgg.games.punishment.lanes.engine")
