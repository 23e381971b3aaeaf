import re

import generate
import pytest
from conftest import ROOT, tiny_study

from spatialpgg import Refusal
from spatialpgg.package import shipped_files
from spatialpgg.study.config import checked_study
from spatialpgg.study.plan import Plan
from spatialpgg.study.reading import as_typed, study_of


def altered(path, value):
    config = place = tiny_study()
    *parents, last = (int(key) if key.isdigit() else key for key in re.findall(r"\w+", path))
    for key in parents:
        place = place[key]
    place[last] = value
    return config


@pytest.mark.parametrize(
    ("path", "value"),
    [
        *[("name", name) for name in ("../out", "a/b", "Runs", "published", "", ".", "{x}", None)],
        ("seed", -1),
        ("sead", 1),
        ("products", []),
        ("products[0].kind", "movie"),
        ("products[0].stepped", "r"),
        ("products[0].punishment", "harsh"),
        ("products[0].scan.range", [6, 1]),
        ("products[0].scan.most_rounds", 10),
        ("products[0].scan.stages[0].size", -12),
        ("products[0].scan.stages[0].step", 1e-5),
        ("products[0].scan.stages[0].round", 5),
        ("products[0].scan.stages[1].seeds", 3),
        ("products[0].panels[0].alpha", [1, 2]),
        ("products[0].panels[0].delta", [1, 1]),
        ("products[0].panels[0].delta", None),
        ("products[0].panels[0].r", 3),
        ("products[1].name", "Diagram_density"),
        ("products[1].alpha", "0,5"),
        ("products[1].r", float("nan")),
        ("products[1].noise", -1),
        ("products[1].rows[0].snapshots", [21]),
    ],
)
def test_a_bad_value_is_refused_by_its_key(path, value):
    with pytest.raises(Refusal) as refusal:
        checked_study(altered(path, value))
    assert str(refusal.value).startswith(f"{path}: ")
    assert "\n" not in str(refusal.value)


@pytest.mark.parametrize(("key", "home"), [("step", "scan.stages"), ("error", "scan"), ("alpha", "panels")])
def test_a_misplaced_key_is_shown_its_place(key, home):
    with pytest.raises(Refusal, match=f"{key}: unknown key; it belongs in {home}$"):
        checked_study(altered(f"products[0].{key}", 5))


def test_a_misspelt_key_gets_the_likely_fix():
    with pytest.raises(Refusal, match="did you mean rounds"):
        checked_study(altered("products[1].rows[0].ronds", 5))


@pytest.mark.parametrize(
    ("path", "value"),
    [
        ("products[0].scan.stages[0].rounds", "6e1"),
        ("products[0].panels[0].delta", "2"),
        ("products[1].size", 12.0),
        ("products[1].rows[0].punishment", "Adaptive"),
    ],
)
def test_a_value_as_people_type_it_gives_the_same_study(path, value):
    assert checked_study(altered(path, value)) == checked_study(tiny_study())


def test_a_column_s_job_depends_on_the_seed_but_not_on_its_place_or_the_study_s_name():
    def jobs(**changes):
        study = checked_study(tiny_study(**changes))
        return study.products[0].simulations(study.seed)

    column = "alpha0.5_delta2"
    several = jobs(name="other", deltas=(3, 2.0, 0.1))
    assert several[column] == jobs()[column]
    assert len({job.first_seed for job in [*several.values(), jobs(seed=2)[column]]}) == 4


def test_the_schema_and_the_table_of_keys_are_up_to_date():
    for path, text in generate.generated(ROOT).items():
        assert path.read_text(encoding="utf-8") == text, "run python workflow/schemas/generate.py"


def test_every_study_that_ships_is_valid():
    studies = {name: Plan(study_of(as_typed([path]))).study for name, path in shipped_files.studies().items()}
    assert set(studies) == {study.name for study in studies.values()} >= {"paper", "smoke", "full", "noise", "cycle"}


def test_a_short_diagram_gets_a_scan_and_a_table_of_its_own():
    short = {"name": "one", "kind": "phase_diagram", "panels": {"alpha": 1, "delta": 2}}
    along = short | {"name": "two", "scan": {"axis": "noise", "range": [0.1, 3]}, "stepped": "r"}
    along["panels"] = {"alpha": 1, "delta": 2, "r": [3, 4]}
    one, two = checked_study({"name": "short", "products": [short, along]}).products
    assert (one.table, two.table, one.scan.range) == ("boundaries", "two", [1, 6])
    assert [stage.step for stage in two.scan.stages] == [0.1, 0.019, 0.0058]
    with pytest.raises(Refusal, match=r"^products\[0\]\.scan\.range: is missing"):
        checked_study({"name": "short", "products": [along | {"scan": {"axis": "noise"}}]})


def test_a_study_s_reading_reaches_every_adaptive_job():
    study = study_of(as_typed([], ["name=other", "reading=Once/Every_Round"]))
    products = [product for product in study.products if product.target != "readings"]
    jobs = [job for product in products for job in product.simulations(study.seed).values()]
    adaptive = {(job.choices["reading"], job.engine) for job in jobs if job.choices["punishment"] == "adaptive"}
    assert adaptive == {("once/every_round", "lanes")}
