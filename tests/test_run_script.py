"""./run, against a mock of uv, and the platforms for which uv.lock has wheels."""

import re
import shutil
import subprocess
import sys
import tomllib

import pytest
from conftest import ROOT
from packaging.markers import Marker
from packaging.tags import compatible_tags, cpython_tags, mac_platforms
from packaging.utils import parse_wheel_filename

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())
LOCKED = tomllib.loads((ROOT / "uv.lock").read_text())["package"]
PYTHONS = [int(minor) for minor in re.findall(r"Python :: 3\.(\d+)", " ".join(PROJECT["project"]["classifiers"]))]
PURE_PYTHON = {"spatialpgg", "connection-pool"}  # built from source, with no compiler
TOOLS = {"pytest": "test", "ruff": "lint", "mypy": "lint", "snakefmt": "lint", "lint-imports": "lint"}
UV = """#!/bin/sh
mkdir busy || echo overlap >>calls
case $1 in
    venv) echo venv >>calls; rm -rf .venv; mkdir -p .venv/bin; ln -s "$5" .venv/bin/python ;;
    sync) shift 7; echo sync "$@" >>calls; sleep "$(cat delay 2>/dev/null || echo 0)" ;;
esac
rmdir busy
[ ! -e offline ]
"""


def program(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.unlink(missing_ok=True)
    path.write_text(text)
    path.chmod(0o755)


class Clone:
    """Its path holds the commands of the system that ./run and the mocks use, and only the Pythons given to it."""

    def __init__(self, folder):
        self.folder = folder
        (version,) = re.findall(r"^uv_version=(.*)", (ROOT / "run").read_text(), re.MULTILINE)
        program(folder / f".tools/uv-{version}/bin/uv", UV)
        for name in ("run", "pyproject.toml", "uv.lock"):
            shutil.copy(ROOT / name, folder)
        for name in ("snakemake", "spatialpgg", *TOOLS):
            program(folder / "bin" / name, f'#!/bin/sh\necho {name} "$@"\n')
        for name in ("bash", "cat", "cksum", "dirname", "ln", "mkdir", "rm", "rmdir", "sleep", "touch"):
            (folder / "bin" / name).symlink_to(shutil.which(name))

    def with_python(self, name, minor):
        path = self.folder / "bin" / name
        pretence = f"import sys; sys.version_info = (3, {minor}, 0); sys.executable = '{path}'"
        program(path, f'#!/bin/sh\nexec "{sys.executable}" -S -c "{pretence}\n$2"\n')
        return self

    def start(self, *command, **variables):
        environment = {"PATH": str(self.folder / "bin"), **variables}
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        return subprocess.Popen(["./run", *command], cwd=self.folder, env=environment, **pipes)

    def run(self, *command, **variables):
        process = self.start(*command, **variables)
        return *process.communicate(), process.returncode

    def calls(self):
        return (self.folder / "calls").read_text().splitlines()


@pytest.fixture
def clone(tmp_path):
    return Clone(tmp_path / "a clone").with_python("python3", 12)


def test_a_user_gets_no_tools_and_one_set_up(clone):
    assert clone.run("snakemake", "--cores", "2")[::2] == ("snakemake --cores 2\n", 0)
    assert clone.run("spatialpgg") == ("spatialpgg\n", "", 0)
    assert clone.calls() == ["venv", "sync"]
    assert not PROJECT["tool"]["uv"].get("default-groups") and "dev" not in PROJECT["dependency-groups"]


@pytest.mark.parametrize(("command", "group"), [*TOOLS.items(), ("python3 -m pytest", "test")])
def test_a_tool_is_added_once_and_nothing_is_removed(command, group, clone):
    for words in (["snakemake"], command.split(), command.split(), ["snakemake"]):
        clone.run(*words)
    assert clone.calls() == ["venv", "sync", f"sync --inexact --only-group={group}"]
    assert command.split()[-1].replace("lint-imports", "import-linter") in PROJECT["dependency-groups"][group]


STUDIES = {
    "gpu.yaml": "name: mine\r\ndevice : 'GPU' # a card\r\n",
    "cpu.yaml": "# device: gpu\nname: device_gpu\nmy_device: gpu\ndevice: cpu # or device: gpu\n",
    "script.py": 'spatialpgg.simulate(r=4, device="gpu")\n',
    "config/full.yaml": "device: gpu\n",
    "config/config.yaml": "name: paper\n",
}


@pytest.mark.parametrize(
    ("command", "is_needed"),
    [
        ("spatialpgg simulate --device gpu", True),
        ("spatialpgg simulate --device=gpu", True),
        ("snakemake --config device=gpu", True),
        ("snakemake --configfile=gpu.yaml", True),
        ("spatialpgg workflow gpu.yaml", True),
        ("spatialpgg workflow full", True),
        ("spatialpgg script.py", True),
        ("--gpu spatialpgg", True),
        ("snakemake", False),
        ("spatialpgg workflow cpu.yaml", False),
        ("spatialpgg workflow gpu.yaml --config device=cpu", False),
        ("spatialpgg estimate gpu.yaml", False),
        ("spatialpgg verify results/gpu", False),
    ],
)
def test_the_gpu_s_libraries_are_added_once_and_only_when_needed(command, is_needed, clone):
    (clone.folder / "config").mkdir()
    for name, text in STUDIES.items():
        (clone.folder / name).write_text(text)
    for _ in range(2):
        assert clone.run(*command.split())[0] == command.removeprefix("--gpu ") + "\n"
    assert clone.calls()[2:] == (["sync --inexact --extra=gpu"] if is_needed else [])


def test_the_paper_s_own_study_may_ask_for_the_gpu_and_a_new_lock_keeps_its_libraries(clone):
    (clone.folder / "config").mkdir()
    (clone.folder / "config/config.yaml").write_text("name: paper\ndevice: gpu\n")
    clone.run("snakemake", "--cores", "2")
    (clone.folder / "uv.lock").write_text("another")
    clone.run("spatialpgg")
    assert clone.calls()[2:] == ["sync --inexact --extra=gpu", "sync --extra=gpu"]


def test_calls_at_once_take_turns(clone):
    (clone.folder / "delay").write_text("0.5")
    processes = [clone.start("pytest") for _ in range(3)]
    assert [process.communicate()[0] for process in processes] == ["pytest\n"] * 3
    assert clone.calls() == ["venv", "sync", "sync --inexact --only-group=test"]


def test_a_new_lock_keeps_the_environment_and_its_tools_and_a_move_does_not(clone):
    clone.run("pytest")
    (clone.folder / "uv.lock").write_text("another")
    clone.run("snakemake")
    assert clone.calls()[3:] == ["sync --group=test"]
    clone.folder = clone.folder.rename(clone.folder.with_name("moved"))
    clone.with_python("python3", 12).run("snakemake")
    assert clone.calls()[4:] == ["venv", "sync"]


def test_a_failed_installation_runs_nothing_and_is_tried_again(clone):
    clone.run("snakemake")
    (clone.folder / "offline").touch()
    out, error, status = clone.run("pytest")
    assert (out, status) == ("", 1) and "access to PyPI" in error
    assert clone.run("snakemake") == ("snakemake\n", "", 0)
    (clone.folder / "offline").unlink()
    assert clone.run("pytest")[0] == "pytest\n"
    assert clone.calls()[2:] == ["sync --inexact --only-group=test"] * 2


@pytest.mark.parametrize("minor", range(10, 16))
def test_only_a_supported_python_is_taken(minor, clone):
    _, error, status = clone.with_python("python3", minor).run("snakemake")
    refused = f"needs Python 3.{min(PYTHONS)} to 3.{max(PYTHONS)}, and found none" in error
    assert (status, refused) == ((0, False) if minor in PYTHONS else (1, True))


def test_a_python_that_is_too_new_is_passed_over_unless_it_was_asked_for(clone):
    clone.with_python("python3", 14).with_python("python3.12", 12)
    assert clone.run("snakemake", PYTHON="python3")[1].endswith("PYTHON=python3 is not one.\n")
    assert clone.run("snakemake")[2] == 0
    assert (clone.folder / ".venv/bin/python").readlink().name == "python3.12"


def without_wheels(system, machine, release, minor):
    """Of the project and all its groups. The release is macOS's, or the minor version of glibc 2."""
    linux = [f"manylinux2014_{machine}", *(f"manylinux_2_{each}_{machine}" for each in range(5, release + 1))]
    platforms = linux if system == "linux" else list(mac_platforms((release, 0), machine))
    tags = {*cpython_tags((3, minor), [f"cp3{minor}"], platforms), *compatible_tags((3, minor), None, platforms)}
    environment = {"sys_platform": system, "platform_machine": machine, "python_full_version": f"3.{minor}.0"}
    (project,) = (package for package in LOCKED if package["name"] == "spatialpgg")
    wanted = [project, *(each for group in project["dev-dependencies"].values() for each in group)]
    seen, missing = [], set()
    while wanted:
        need = wanted.pop()
        if need in seen or ("marker" in need and not Marker(need["marker"]).evaluate(environment)):
            continue
        seen.append(need)
        named = (each for each in LOCKED if each["name"] == need["name"])
        (package,) = (each for each in named if need.get("version") in (None, each["version"]))
        wanted += package.get("dependencies", [])
        wanted += [each for extra in need.get("extra", []) for each in package["optional-dependencies"][extra]]
        wheels = (parse_wheel_filename(wheel["url"].rpartition("/")[2]) for wheel in package.get("wheels", []))
        if not any(tags & wheel[3] for wheel in wheels):
            missing.add(package["name"])
    return missing - PURE_PYTHON


@pytest.mark.parametrize("platform", [("linux", "x86_64", 28), ("linux", "aarch64", 28), ("darwin", "arm64", 15)])
def test_the_stated_platforms_need_no_compiler(platform):
    assert [without_wheels(*platform, minor) for minor in PYTHONS] == [set()] * 3


def test_the_stated_limits_are_real():
    assert without_wheels("linux", "x86_64", 28, 14) == {"immutables"}
    assert without_wheels("darwin", "x86_64", 15, 13) == {"llvmlite", "numba"}
    assert "netcdf4" in without_wheels("linux", "x86_64", 27, 13) & without_wheels("darwin", "arm64", 14, 13)
