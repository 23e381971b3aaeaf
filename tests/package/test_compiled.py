"""The cache of machine code, tried on a small program in a copy of the package."""

import os
import resource
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

import spatialpgg
from spatialpgg.package.cache_folder import private_folder
from spatialpgg.provenance.code_digest import PACKAGE

RULE = """
from spatialpgg.package.compiled import inlined

@inlined
def rule(value):
    return value * 2
"""
CALLER = """
from spatialpgg.package.compiled import compiled
from spatialpgg.rule import rule

@compiled
def call(value):
    return rule(value)
"""
# Prints the results, and whether the rule was compiled rather than loaded.
PROGRAM = "from spatialpgg.caller import call, rule; print({}, bool(rule.signatures))"


@pytest.fixture
def copy(tmp_path):
    package = tmp_path / "spatialpgg"
    (package / "package").mkdir(parents=True)
    (package / "provenance").mkdir()
    for name in ("errors.py", "package/cache_folder.py", "provenance/code_digest.py", "package/compiled.py"):
        shutil.copy(PACKAGE / name, package / name)
    for name, text in {
        "__init__.py": "",
        "package/__init__.py": "",
        "provenance/__init__.py": "",
        "rule.py": RULE,
        "caller.py": CALLER,
    }.items():
        (package / name).write_text(text)
    return package


def launch(package, calls="call(21)", cache="cache", **options):
    settings = {"PYTHONPATH": str(package.parent), "SPATIALPGG_CACHE": str(package.parent / cache)}
    command = [sys.executable, "-B", "-c", PROGRAM.format(calls)]
    return subprocess.Popen(command, env=os.environ | settings, stdout=subprocess.PIPE, text=True, **options)


def output(process):
    text = process.communicate()[0]
    assert process.returncode == 0
    return text.strip()


def test_an_edit_to_an_imported_module_is_never_served_stale_code(copy):
    assert output(launch(copy)) == "42 True"
    (copy / "rule.py").write_text(RULE + "# only a comment\n")
    assert output(launch(copy)) == "42 False"
    (copy / "rule.py").write_text(RULE.replace("* 2", "* 3"))
    assert output(launch(copy)) == "63 True"


def test_a_copy_elsewhere_takes_the_compiled_code_until_its_own_differs(copy):
    other = shutil.copytree(copy, copy.parent / "elsewhere/spatialpgg")
    (other / "caller.py").write_text("# only a comment\n" + CALLER)
    assert output(launch(copy)) == "42 True"
    assert output(launch(other, cache="../cache")) == "42 False"
    (other / "rule.py").write_text(RULE.replace("* 2", "* 3"))
    assert output(launch(other, cache="../cache")) == "63 True"
    assert output(launch(copy)) == "42 False"


def test_two_processes_compile_into_one_cache(copy):
    """They add the same two signatures in opposite order, which can swap them in numba's own index."""
    processes = launch(copy, "call(21), call(0.25)"), launch(copy, "call(0.25), call(21)")
    assert [output(process).split()[:2] for process in processes] == [["42", "0.5"], ["0.5", "42"]]
    assert output(launch(copy, "call(21), call(0.25)")) == "42 0.5 False"


def test_a_cache_that_cannot_be_written_is_done_without(copy):
    (copy.parent / "file").touch()
    assert output(launch(copy, cache="file/cache")) == "42 True"


def test_a_damaged_cache_is_compiled_again(copy):
    assert output(launch(copy)) == "42 True"
    (code,) = copy.parent.glob("cache/**/*.nbc")
    code.write_bytes(code.read_bytes()[:100])
    assert output(launch(copy)) == "42 True"
    assert [output(launch(copy)) for _ in range(2)][-1] == "42 False"


def test_a_cache_is_private_under_any_umask_and_is_not_read_once_others_can_enter(copy):
    assert output(launch(copy, umask=0)) == "42 True"
    (own,) = (copy.parent / "cache").iterdir()
    assert own.stat().st_mode & 0o777 == 0o700
    assert output(launch(copy, umask=0)) == "42 False"
    own.chmod(0o755)
    assert output(launch(copy)) == "42 True"


def test_numba_may_not_turn_to_a_folder_of_its_own_choice(copy, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_LOCATOR_CLASSES", "InTreeCacheLocator")
    assert output(launch(copy)) == "42 True"
    assert {path.relative_to(copy.parent).parts[0] for path in copy.parent.glob("**/*.nb[ic]")} == {"cache"}
    assert output(launch(copy)) == "42 False"


@pytest.mark.parametrize(("mode", "is_used"), [(0o755, True), (0o1777, True), (0o777, False), (0o757, False)])
def test_a_cache_that_others_could_replace_is_not_used(monkeypatch, caplog, mode, is_used):
    with tempfile.TemporaryDirectory(dir="/tmp") as shared:  # nobody else can reach pytest's own folders
        Path(shared).chmod(mode)
        monkeypatch.setenv("SPATIALPGG_CACHE", f"{shared}/cache")
        assert (private_folder("function") is not None) == is_used
        assert (shared in caplog.text) != is_used


def test_a_full_cache_is_done_without(copy):
    """A limit on the size of files makes writes fail, as a full disk does."""
    full = launch(copy, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)))
    assert output(full) == "42 True"


def test_a_disabled_compiler_is_refused_by_name(monkeypatch):
    monkeypatch.setattr("numba.config.DISABLE_JIT", True)
    with pytest.raises(spatialpgg.Refusal, match="NUMBA_DISABLE_JIT is set"):
        spatialpgg.simulate(4, 1, 1, 8, 5)
