"""A study's file as people type and save it."""

import itertools
import re
import unicodedata

import pytest
from conftest import Checkout

from spatialpgg import Refusal, simulate
from spatialpgg.study.plan import Plan
from spatialpgg.study.reading import as_typed, study_of
from spatialpgg.workflow import estimates
from spatialpgg.workflow.estimates import check_memory

CLEAN = """\
name: études
seed: 10000
products:
  - name: curve
    kind: curves
    punishment: [adaptive]
    r: [3.0, 3.1, 3.2]
    alpha: [0.5]
    delta: [0, 5]
    size: 200
    rounds: 10000000
"""


@pytest.fixture
def read(tmp_path):
    def study(text, *overrides):
        (tmp_path / "study.yaml").write_bytes(text if isinstance(text, bytes) else text.encode())
        return Plan(study_of(as_typed([tmp_path / "study.yaml"], overrides))).study

    return study


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("10000000", "1e7"),
        ("seed: 10000", "seed: 10_000"),
        ("seed: 10000", "seed: 010000"),
        ("seed: 10000", "seed: 0x2710"),
        ("kind: curves", "kind: curves\n    target: Figures"),
        ("200", "200.0"),
        ("[0.5]", '"0.5"'),
        ("[0.5]", ".5"),
        ("[adaptive]", "Adaptive"),
        ("curves", "Curves "),
        ("name: études", "\ufeffname: études"),
        ("\n", "\r\n"),
        ("études", unicodedata.normalize("NFD", "études")),
        ("[3.0, 3.1, 3.2]", "[3.0,3.1,3.2]"),
        ("[3.0, 3.1, 3.2]", "{from: 3, to: 3.2, step: 0.1}"),
        ("  - name", "    name"),
        ("size: 200", "<<: {size: 200, rounds: 1}"),
    ],
)
def test_an_ordinary_file_gives_the_clean_study(read, old, new):
    assert read(CLEAN.replace(old, new)) == read(CLEAN)


def test_values_through_config_are_read_as_in_a_file(read):
    assert read(CLEAN.replace("10000\n", "3\n", 1), "seed=1e4") == read(CLEAN)
    assert read(CLEAN, "name=1.10").name == "1.10"
    with pytest.raises(Refusal, match="seed: is given twice"):
        read(CLEAN, "seed=1", "seed=2")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[0.5]", "0,5", "products[0].alpha: should be a number with no comma; the decimal mark is a point"),
        ("[0, 5]", "[0,5]", "line 9: delta: 0,5 may be one number or several; write 0.5 for one, or 0, 5"),
        ("size: 200", "size: 200\n    size: 100", "line 11: size: is repeated from line 10"),
        ("size: 200", "<<: {size: 200, noise: 0,5}", "line 10: 0,5 has a comma"),
        ("200", "!!python/name:os.sep 200", "line 10: a ! begins a YAML tag"),
        ("delta:", "Δ:", "did you mean delta?"),
        ("rounds", "ronds", "products[0].ronds: unknown key; did you mean rounds?"),
        ("size: 200", "size: 200\n    noise: {start: 1, stop: 2, step: 1}", "products[0].noise: should be a value"),
        ("seed: 10000", "rounds: 5", "rounds: unknown key; it belongs in products"),
        ("[0, 5]", "[1,000.5]", "1,000 may be one number or several"),
        ("size", "L", "did you mean size?"),
        ("kind: curves", "kind: curve", "did you mean curves?"),
        ("[0.5]", ".nan", "products[0].alpha: should be a number"),
        ("200", "-200", "products[0].size: should be greater than or equal to 3"),
        ("200", "1e6", "products[0].size: should be less than or equal to 50000"),
        ("10000000", "1e10", "products[0].rounds: should be less than or equal to 1000000000"),
        ("10000000", "10^7", "rounds: should be a number, such as 0.5 or 1e7"),
        ("size: 200", "size: 200\n    noise: -1", "products[0].noise: should be greater than or equal to 0"),
        ("size: 200", "size: 200\n    snapshots: 2e7", "snapshots: round 20000000 comes after the last round"),
        ("études", "../elsewhere", "name: should be a plain name with no / or .."),
        ("[0, 5]", "{from: 0, to: 999, step: 1}\n    seeds: 10000", "it takes at most 10,000,000"),
        ("[0, 5]", "[" * 30 + "]" * 30, "is nested too deeply"),
        ("[0, 5]", "&loop [*loop]", "is an alias inside itself"),
        pytest.param("seed", "#" * 10**6, "is too large", id="large"),
        pytest.param(CLEAN, "", "is empty", id="empty"),
    ],
)
def test_a_slip_gets_one_message_with_its_place(read, old, new, message):
    with pytest.raises(Refusal, match=re.escape(message)) as refusal:
        read(CLEAN.replace(old, new))
    assert "\n" not in str(refusal.value)


@pytest.mark.parametrize(
    ("old", "new", "line"), [("    size", "\tsize", 10), ("size: 200", "size:200", 10), ("[0, 5]", "[0, 5", 9)]
)
def test_a_syntax_error_names_its_file_and_line(read, old, new, line):
    with pytest.raises(Refusal, match=rf"(?s)study\.yaml: .* line {line}, column"):
        read(CLEAN.replace(old, new))


@pytest.mark.parametrize("encoding", ["utf-16", "latin-1"])
def test_another_encoding_is_refused(read, encoding):
    with pytest.raises(Refusal, match="is not UTF-8"):
        read(CLEAN.encode(encoding))


def test_aliases_count_as_all_that_they_stand_for(read):
    levels = [f"k{n}: &k{n} [{', '.join([f'*k{n - 1}'] * 10)}]" for n in range(1, 10)]
    with pytest.raises(Refusal, match="at most 50,000 keys and values"):
        read("\n".join(["k0: &k0 1", *levels]))


def test_an_endless_sequence_is_refused():
    with pytest.raises(Refusal, match="seed: should have at most 100,000 values"):
        simulate(4, 1, 1, 10, seed=itertools.count())


def test_only_the_jobs_that_are_to_run_must_fit_the_memory(read, monkeypatch):
    plan = Plan(read(CLEAN.replace("200", "40000")))
    jobs = {job.stage: job for job in plan.jobs(plan.targets).values()}
    monkeypatch.setattr(estimates, "free_bytes", lambda: 8 * 10**9)
    check_memory(plan, [jobs["curves_figure"], jobs["index"]])
    with pytest.raises(Refusal, match=r"products\[0\] \(curve\): size: a job needs"):
        check_memory(plan, [jobs["simulate"]])


@pytest.mark.workflow
@pytest.mark.parametrize(
    ("program", "old", "new", "message"),
    [
        ("snakemake", "size: 200", "size: 200\n    size: 100", "size: is repeated"),
        ("snakemake", "[0, 5]", "[0,5]", "may be one number or several"),
        ("snakemake", "[0, 5]\n    size: 200", "{from: 0, to: 999, step: 1}\n    size: 50000", "GB of memory"),
        ("spatialpgg workflow", "    size", "\tsize", "line 10, column 1"),
    ],
)
def test_the_workflow_refuses_the_same_before_any_job(tmp_path, program, old, new, message):
    (tmp_path / "study.yaml").write_text("\ufeff" + CLEAN.replace(old, new), encoding="utf-8", newline="\r\n")
    done = Checkout(tmp_path).python("-m", *program.split(), "--cores", 1, "--configfile", "study.yaml", check=False)
    assert done.returncode != 0
    assert message in done.stderr
    assert "Traceback" not in done.stderr
    assert not list(tmp_path.glob("results/**/*.*"))
