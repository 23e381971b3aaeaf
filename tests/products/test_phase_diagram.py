"""The keys that set a diagram's effort, axes and marks, and its comparison with another."""

import shutil

import numpy as np
import pandas as pd
import pytest
from conftest import carry_out, tiny_study
from matplotlib.figure import Figure

from spatialpgg import Refusal, open_study, plot
from spatialpgg.audit.compare_studies import compare
from spatialpgg.audit.verify import verify
from spatialpgg.store.sidecar import read_listing, write_listing
from spatialpgg.study.config import checked_study
from spatialpgg.study.consistency import mismatches
from spatialpgg.study.plan import Plan

pytestmark = pytest.mark.workflow


def with_keys(**keys):
    config = tiny_study(deltas=(0, 2, 8))
    return config | {"products": [config["products"][0] | keys]}


@pytest.mark.parametrize(
    ("keys", "stages", "most_rounds"),
    [
        ({"size": 200, "seeds": 8}, [(12, 60, 1), (200, 120, 8)], 240),
        ({"size": 10, "rounds": 50}, [(10, 50, 1), (10, 50, 4)], 240),
        ({"rounds": 500}, [(12, 60, 1), (16, 500, 4)], 0),
    ],
)
def test_size_rounds_and_seeds_set_the_last_stage_and_cap_the_others(keys, stages, most_rounds):
    config = with_keys(**keys)
    config["products"][0]["scan"]["most_rounds"] = 240
    (diagram,) = checked_study(config).products
    assert [(stage.size, stage.rounds, stage.seeds) for stage in diagram.scan.stages] == stages
    assert diagram.scan.most_rounds == most_rounds


def test_they_also_set_the_default_scan():
    config = with_keys(size=100)
    del config["products"][0]["scan"]
    assert [stage.size for stage in checked_study(config).products[0].scan.stages] == [48, 48, 100]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"seeds": 3}, "seeds: should be greater than or equal to 4"),
        ({"x_axis": {"limits": [3, 2]}}, "x_axis.limits: should rise"),
        ({"y_axis": {"limits": [-1, 2], "scale": "log"}}, "y_axis.limits: a log scale shows nothing below 0"),
        ({"x_axis": {"limits": [10, 20]}}, "x_axis.limits: would show nothing, as r goes from 1 to 6"),
        ({"marks": {"alpha": 0.5}}, r"marks\[0\]: needs r or delta"),
        ({"compared_with": "diagram"}, "compared_with: should name a phase diagram"),
    ],
)
def test_bad_keys_are_refused_by_name(keys, message):
    with pytest.raises(Refusal, match=rf"^products\[0\]\.{message}"):
        checked_study(with_keys(**keys))


def test_what_is_only_drawn_changes_no_run_and_no_table():
    curves = {"name": "c", "kind": "curves", "r": 3, "alpha": 1, "delta": 1, "size": 8, "rounds": 5}
    axis, plans = {"x_axis": {"scale": "log"}}, []
    for diagram, more in (({}, {}), (axis | {"marks": {"r": 3}, "inset": False}, axis)):
        config = with_keys(**diagram)
        plans.append(Plan(checked_study(config | {"products": [*config["products"], curves | more]})).jobs(["figures"]))
    assert {key[0] for key in plans[0] if plans[0][key] != plans[1][key]} == {
        "phase_diagram_figure",
        "curves_figure",
        "index",
    }


@pytest.fixture(scope="module")
def compared(tmp_path_factory):
    config = with_keys()
    drawn = {"y_axis": {"scale": "log"}, "x_axis": {"limits": [2, 5]}, "marks_label": r"_a $\frac$ b"}
    drawn["marks"] = [{"r": 3, "delta": 2}, {"r": 4}, {"r": 4.5, "alpha": 1}]
    config["products"].append(
        config["products"][0] | drawn | {"name": "larger", "size": 20, "compared_with": "diagram"}
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder := tmp_path_factory.mktemp("compared"))
        carry_out(config, folder / "study")
    return folder / "study"


def test_a_compared_diagram_gives_the_shift_of_each_line(compared):
    old, new = (pd.read_csv(compared / name).query("below == 'D'") for name in ("boundaries.csv", "larger.csv"))
    np.testing.assert_allclose(new["shift"], new["r"].array - old["r"].array, atol=2e-6)
    np.testing.assert_allclose(new["shift_error"], np.hypot(new["r_error"].array, old["r_error"].array), atol=2e-6)
    at_a_front = new[new["above"] == "C"]  # a fading line may have gone on to a larger lattice
    assert at_a_front[["size", "rounds", "seeds"]].to_numpy().tolist() == [[20, 120, 4]]
    assert set(new["shift_from_size"]) == {16}
    assert "shift" not in old
    found = verify(compared)
    assert not found.faults and not mismatches(found.records)


def test_axes_are_linear_and_fit_the_data_unless_they_are_set(compared):
    usual, own = (plot.phases(open_study(compared), name, ax=Figure().add_subplot()) for name in ("diagram", "larger"))
    assert (usual.get_yscale(), usual.get_xlim(), usual.get_ylim()) == ("linear", (1, 6), (0, 8))
    assert (own.get_yscale(), own.get_xlim(), own.get_ylim()) == ("symlog", (2, 5), (0, 8))
    upright = [line.get_xdata()[0] for line in own.lines if list(line.get_ydata()) == [0, 1]]
    assert upright == [4]  # the mark at another α is left out
    assert r" _a \$\frac\$ b" in [text.get_text() for text in own.get_legend().texts]


def test_the_density_map_has_no_holes(compared):
    table = pd.read_csv(compared / "data/diagram_density.csv")
    assert table["rho_c"].between(0, 1).all()
    assert set(table["settled"]) == {True, False}


def test_a_copy_that_lacks_the_close_look_differs(compared, tmp_path):
    manifests = {path: read_listing(path)["parameters"] for path in compared.glob("runs/*/*/manifest.json")}
    close = {name for listed in manifests.values() for name in listed.get("close_look", ())}
    assert {path.parts[-3] for path, listed in manifests.items() if "close_look" in listed} == {"larger"}  # L = 20
    other = shutil.copytree(compared, tmp_path / "other")
    index = read_listing(other / "digests.json")
    inputs = {name: digest for name, digest in index["inputs"].items() if name.split("/")[-1] not in close}
    write_listing(index | {"inputs": inputs}, other / "digests.json")
    (difference,) = compare(compared, other)[1]
    assert difference.startswith("runs/larger/")
    assert f"only in {compared}" in difference
