"""Picking from a study's tables, and saving them, on a study that release 0.2.0 stored."""

import pickle
import tarfile

import pytest
import xarray as xr
from conftest import ROOT, carry_out, tiny_study
from matplotlib.figure import Figure

from spatialpgg import open_study, plot
from spatialpgg.store.selectable import Results
from spatialpgg.store.tables import as_table
from spatialpgg.study.results import _indexed

pytestmark = pytest.mark.workflow

NOISY = 0.1 + 0.2


@pytest.fixture
def lines():
    rows = [(0.5, 2, "D", "C", 2.4), (0.5, NOISY, "D", "C+D", 3.3), (0.5, NOISY, "C+D", "C", 5.1)]
    rows += [(0.5, 1, "D", "C", 2.8), (1, 0.4, "D", "C+D", 3.6)]
    columns = zip(("alpha", "delta", "below", "above", "r"), zip(*rows, strict=True), strict=True)
    table = xr.Dataset({key: ("line", list(each)) for key, each in columns})
    return Results.from_dict({"lines": _indexed(table.assign(r_error=0 * table["r"]))})["lines"]


@pytest.mark.parametrize(
    ("labels", "wanted"),
    [
        ({"alpha": 0.5}, [2.4, 3.3, 5.1, 2.8]),
        ({"delta": slice(0.4, 1)}, [2.8, 3.6]),
        ({"delta": slice(None, 0.35), "below": "D"}, [3.3]),
        ({"delta": slice(5, 6)}, []),
        ({"delta": [1, 2], "alpha": 0.5}, [2.8, 2.4]),
        ({"above": ["C+D"]}, [3.3, 3.6]),
        ({"delta": 0.39, "alpha": 0.6, "below": "D", "method": "nearest"}, [3.3]),
        ({"delta": [1.9, 0.9], "method": "nearest"}, [2.4, 2.8]),
    ],
)
def test_rows_are_picked_by_values_lists_slices_and_nearness(lines, labels, wanted):
    for picked in (lines.sel(**labels)["r"], lines["r"].sel(**labels), lines.to_dataset().sel(**labels).r):
        assert list(picked.to_series()) == wanted


def test_a_selection_can_be_picked_from_again_and_keeps_its_values_exactly(lines):
    assert list(lines.sel(alpha=0.5)["r"].to_series().index.names) == ["delta", "below", "above"]
    assert lines.sel(alpha=0.5, below="D", above="C").sel(delta=1.2, method="nearest")["r"].item() == 2.8
    assert lines.sel(below="C+D").sel(delta=0.3, method="nearest")["delta"].item() == NOISY
    for labels in ({"delta": 0.3}, {"delta": [1, 0.3]}, {"delta": 0.3, "method": "nearest", "tolerance": 1e-20}):
        with pytest.raises(KeyError, match=r"0\.30000000000000004"):
            lines.sel(**labels)


def test_any_selection_is_saved_and_pickled(lines, tmp_path):
    one = lines.sel(alpha=0.5, delta=2, below="D", above="C")
    for picked in (lines, lines.sel(alpha=0.5), lines.sel(delta=slice(5, 6)), lines.isel(line=[1]), one, lines["r"]):
        picked.to_netcdf(tmp_path / "rows.nc")
        saved = xr.load_dataset(tmp_path / "rows.nc")
        for key in ("delta", "below"):
            assert saved[key].data.tolist() == picked[key].data.tolist()
        assert pickle.loads(pickle.dumps(picked)).identical(picked)


def test_a_stored_study_is_saved_whole(tmp_path):
    with tarfile.open(ROOT / "tests/released/0.2.0.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    study = open_study(next(tmp_path.rglob("boundaries.nc")).parent)
    study.to_netcdf(tmp_path / "all.nc")
    saved = xr.load_datatree(tmp_path / "all.nc")
    assert saved.attrs == study.attrs
    for name, table in study.children.items():
        assert as_table(saved[name]).sort_index(axis=1).equals(as_table(table).sort_index(axis=1)), name
    assert pickle.loads(pickle.dumps(study)).identical(study)


def test_no_table_hides_the_runs_of_a_product(tmp_path):
    config = tiny_study()
    curves = {"kind": "curves", "r": 4, "alpha": 0.5, "delta": 1, "size": 8, "rounds": 4, "seeds": 1}
    config["products"][1:] = [curves | {"name": name} for name in ("diagram_runs", "diagram_runs_")]
    carry_out(config, tmp_path)
    study = open_study(tmp_path)
    dims = {name: next(iter(table.dims)) for name, table in study.children.items()}
    assert dims == {"boundaries": "line", "diagram_runs": "row", "diagram_runs_": "row", "diagram_runs__": "run"}
    assert "D" in {text.get_text() for text in plot.phases(study, "diagram", ax=Figure().add_subplot()).texts}


def test_a_table_keeps_a_swept_value_as_it_was_given(tmp_path):
    given = [3.1 + 0.2, 3.123456789]
    ends = {"name": "ends", "kind": "outcomes", "r": given, "alpha": 1, "delta": 0, "size": 8, "rounds": 2, "seeds": 2}
    carry_out(tiny_study(products=[ends]), tmp_path)
    assert set(open_study(tmp_path)["ends"].to_dataset()["r"].to_numpy()) == set(given)
    assert f"{given[0]!r}" in (tmp_path / "ends.csv").read_text()
