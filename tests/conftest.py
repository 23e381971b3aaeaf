import fcntl
import importlib.util
import os
import pkgutil
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest
import yaml
from hypothesis import settings

from spatialpgg.engine.gpu.card import open_card
from spatialpgg.errors import Refusal
from spatialpgg.store.input_copies import write_copies
from spatialpgg.store.job import Job
from spatialpgg.study.plan import Plan
from spatialpgg.study.reading import study_of
from spatialpgg.workflow.job_files import FUNCTIONS, code_of, job_digest

ROOT = Path(__file__).parents[1]
STAND_IN = ROOT / "tests/stand_in"
UNFINISHED_BYTECODE = shutil.ignore_patterns("*.pyc.*")  # which another worker is about to rename

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)  # before tests are chosen by their markers
def pytest_collection_modifyitems(items):
    """The fixture `built` starts Snakemake, so each test that needs it is one of the workflow."""
    for item in items:
        if "built" in item.fixturenames:
            item.add_marker(pytest.mark.workflow)


def tiny_study(name="tiny", deltas=(2,), **changes):
    """A study of a few jobs, with one product of each kind."""
    stages = [{"size": 12, "rounds": 60, "seeds": 1, "step": 2}, {"size": 16, "rounds": 120, "seeds": 4, "step": 0.25}]
    diagram = {
        "name": "diagram",
        "kind": "phase_diagram",
        "scan": {"range": [1, 6], "stages": stages},
        "panels": [{"alpha": 0.5, "delta": list(deltas)}],
    }
    rows = [{"punishment": "adaptive", "snapshots": [0, 10], "rounds": 20, "seeds": 2}]
    series = {"name": "series", "kind": "snapshots", "r": 4, "alpha": 0.5, "delta": 1, "size": 12, "rows": rows}
    return {"name": name, "products": [diagram, series]} | changes


def carry_out(config, folder, *stages, targets=None):
    """A study's jobs, or those of some rules, in this process."""
    plan = Plan(study_of(config))
    write_copies(plan.study.model_dump(exclude_none=True), folder)
    for job in plan.jobs(targets := targets or plan.targets).values():
        if (job.stage in stages or not stages) and (not job.product or plan.products[job.product].target in targets):
            files = ([folder / name for name in names] for names in (job.inputs, job.outputs))
            flags = {"checkpoint_seconds": 30} if job.stage == "simulate" else {}
            pkgutil.resolve_name(FUNCTIONS[job.stage])(
                Job(job.stage, code_of(job.stage), job_digest(job), job.settings, *files), **flags
            )


def answered(steps, play):
    """What a scan returns, if `play` gives the outcomes of the batches that it yields."""
    try:
        batches = next(steps)
        while True:
            batches = steps.send(play(batches))
    except StopIteration as end:
        return end.value


class Project:
    """The project's files in some folder, and the commands that are given there."""

    def __init__(self, folder):
        self.folder = folder

    def environment(self):
        """Python may always keep the bytecode of a copy, which spares each later process a second."""
        return os.environ | {"PYTHONPATH": str(self.folder / "src"), "PYTHONDONTWRITEBYTECODE": ""}

    def python(self, *arguments, check=True):
        call = [sys.executable, *map(str, arguments)]
        done = subprocess.run(call, cwd=self.folder, env=self.environment(), capture_output=True, text=True)
        assert not check or done.returncode == 0, done.stdout + done.stderr
        return done

    def snakemake(self, study, *options, cores=2, check=True):
        (self.folder / "study.yaml").write_text(yaml.safe_dump(study))
        return self.python("-m", "snakemake", "--configfile", "study.yaml", "--cores", cores, *options, check=check)

    def git(self, *arguments):
        identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
        subprocess.run(["git", *identity, *arguments], cwd=self.folder, check=True, capture_output=True)


class Checkout(Project):
    """A copy of the project whose code a test may edit."""

    def __init__(self, folder, source=ROOT):
        super().__init__(folder)
        for name in ("src", "workflow", "config", "profiles", "examples"):
            shutil.copytree(source / name, folder / name, ignore=UNFINISHED_BYTECODE)
        for name in ("Snakefile", ".gitignore"):
            shutil.copy(source / name, folder)

    def edit(self, module, old, new):
        path = self.folder / "src/spatialpgg" / module
        assert old in path.read_text()
        path.write_text(path.read_text().replace(old, new, 1))


@contextmanager
def folder_of_all_workers(tmp_path_factory):
    """A temporary folder that the processes of one test run share. One of them at a time is inside this block."""
    own = tmp_path_factory.getbasetemp()
    shared = own.parent if "PYTEST_XDIST_WORKER" in os.environ else own
    with (shared / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield shared


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """A committed checkout, in a folder with a space in its name, that has run the tiny study. Do not alter it."""
    with folder_of_all_workers(tmp_path_factory) as shared:
        folder, finished = shared / "a checkout", shared / "finished"
        if not finished.exists():
            shutil.rmtree(folder, ignore_errors=True)  # another worker may have failed
            checkout = Checkout(folder)
            checkout.git("init")
            checkout.git("add", ".")
            checkout.git("commit", "-m", "all")
            checkout.snakemake(tiny_study())
            finished.touch()
    return Project(folder)


@pytest.fixture
def checkout(built, tmp_path):
    """A copy of `built`, results and all."""
    copy = Checkout(tmp_path / "a copy", built.folder)
    for name in (".git", ".snakemake", "results"):
        shutil.copytree(built.folder / name, copy.folder / name)
    return copy


@pytest.fixture
def study(built, tmp_path):
    """The tiny study's folder alone, copied elsewhere."""
    return shutil.copytree(built.folder / "results/tiny", tmp_path / "elsewhere")


@pytest.fixture
def stand_in(monkeypatch):
    """A small GPU on the CPU in CuPy's place, for this process and for those that it starts."""
    spec = importlib.util.spec_from_file_location("cupy", STAND_IN / "cupy.py")
    cupy = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(cupy)
    monkeypatch.setitem(sys.modules, "cupy", cupy)
    monkeypatch.setenv("PYTHONPATH", str(STAND_IN), prepend=os.pathsep)
    open_card.cache_clear()
    yield cupy
    open_card.cache_clear()


@pytest.fixture
def short_steps(stand_in, monkeypatch):
    """The stand-in, which plays one round at a time, so that a tiny run can be stopped on its way."""
    monkeypatch.setattr("spatialpgg.engine.gpu.launcher.MOST_ROUNDS", 1)


@pytest.fixture
def real_card():
    try:
        return open_card()
    except Refusal as refusal:
        pytest.skip(str(refusal))


@pytest.fixture(params=["stand_in", pytest.param("real_card", marks=pytest.mark.gpu)])
def any_card(request):
    """The test runs on the stand-in, and again on a real card if there is one."""
    request.getfixturevalue(request.param)
