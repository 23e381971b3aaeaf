import numpy as np
import pandas as pd
import pytest
from conftest import carry_out, tiny_study

from spatialpgg import Refusal
from spatialpgg.audit.trace import is_broken, trace
from spatialpgg.audit.verify import verify
from spatialpgg.games.registry import DEFAULT_GAME as GAME
from spatialpgg.products.diagnostics.data_tables import unsettled_table
from spatialpgg.products.diagnostics.evidence import runs_around, runs_to_show, settled_means
from spatialpgg.store import netcdf
from spatialpgg.store.picture_metadata import embedded_record
from spatialpgg.study.config import checked_study

pytestmark = pytest.mark.workflow

DIAGNOSTICS = {"name": "checks", "kind": "diagnostics", "of": "diagram"}
LINE = {"r": 2.5, "r_error": 0.01, "below": "D", "above": "C+D"}


def diagnosed(config, folder, simulated=False):
    config = config | {"products": [config["products"][0], DIAGNOSTICS]}
    carry_out(
        config,
        folder,
        *([] if simulated else ["simulate", "phase_diagram_table"]),
        "diagnostics_figure",
    )
    return {path.name: path.read_bytes() for path in folder.rglob("checks*") if path.suffix != ".json"}


def column(*rows):
    table = pd.DataFrame(rows, columns=["r", "seed", "verdict", "phase", "rho_c"])
    return table.assign(stage=1, size=10, rounds=100)


def test_a_mean_is_over_settled_seeds_and_needs_half_of_them():
    runs = column(
        *[(3, seed, "stationary", "C+D", share) for seed, share in enumerate([0.2, 0.4])],
        *[(3, seed, "drifting", "C+D", np.nan) for seed in (2, 3)],
        (4, 0, "absorbed", "C", 1),
        *[(4, seed, "drifting", "C", np.nan) for seed in (1, 2, 3)],
    )
    means = settled_means(runs, "r", ["rho_c"])
    assert list(means["settled"]) == [2, 1]
    np.testing.assert_allclose(means[["rho_c", "rho_c_error"]], [[0.3, 0.1], [np.nan, np.nan]])


def test_the_series_are_the_first_seed_s_nearest_and_nearest_settled():
    ends = [(1, "absorbed", "D"), (2, "absorbed", "D"), (2.6, "drifting", "C+D"), (2.7, "absorbed", "D")]
    ends += [(2.8, "stationary", "C+D"), (2.9, "stationary", "C+D")]
    runs = column(*[(r, seed, verdict, phase, 0) for seed in (8, 7) for r, verdict, phase in ends])
    shown = runs_to_show(LINE, runs, "r")
    assert shown[["r", "seed", "side"]].to_numpy().tolist() == [[2, 7, "below"], [2.6, 7, "above"], [2.8, 7, "above"]]
    assert set(runs_around(LINE, runs, "r", step=0.001)["r"]) == {2, 2.6, 2.7, 2.8, 2.9}


def test_each_unsettled_run_is_listed_with_its_cause():
    runs = column(*[(3, seed, "drifting", "C", np.nan) for seed in range(3)], (3, 3, "absorbed", "C", 1))
    runs = runs.assign(alpha=1, delta=1, noise=1, rounds=100, file="a.nc")
    runs = runs.assign(front_life=[51, 50, 3, 99], survivors=["C+D", "C+D", "C+P", "C"])
    assert list(unsettled_table(GAME, [runs])["why"]) == ["lasting front", "still drifting", "neutral drift"]


def test_diagnostics_verify_trace_repeat_and_hold_the_runs_own_numbers(study):
    made = diagnosed(tiny_study(), study, simulated=True)
    assert diagnosed(tiny_study(), study, simulated=True) == made
    assert not verify(study).faults
    assert not is_broken(trace(study / "checks_series.png", {"delta": 2}))
    assert embedded_record(made["checks.png"])["parameters"]["of"] == "diagram"

    listed = pd.read_csv(study / "checks_unsettled.csv")
    verdicts = netcdf.read(study / "stationarity/diagram/alpha0.5_delta2.nc")["verdict"]
    assert len(listed) == (verdicts == "drifting").sum() > 0
    points = pd.read_csv(study / "data/checks.csv").dropna(subset="seed").merge(listed, on=["r", "seed", "stage"])
    series = pd.read_csv(study / "data/checks_series.csv").query("round == 120").merge(listed.query("stage == 2"))
    for table, share in ((points, "last_rho_c"), (series, "rho_c")):
        row = table.iloc[-1]
        run = netcdf.read(study / "runs/diagram/alpha0.5_delta2" / row["file"]).sel(r=row["r"], seed=int(row["seed"]))
        assert row[share] == pytest.approx(run["rho_c"][-1].item(), abs=1e-6)


@pytest.mark.parametrize(("ends", "has_lines"), [([0, 8], True), ([0, 0.1], False)])
def test_a_steady_scan_along_the_fine_with_and_without_lines(tmp_path, monkeypatch, ends, has_lines):
    monkeypatch.chdir(tmp_path)
    config = tiny_study()
    diagram = config["products"][0]
    diagram |= {"punishment": "steady", "stepped": "r", "panels": [{"alpha": 0.1, "r": 2}]}
    diagram["scan"] |= {"axis": "delta", "range": ends}
    diagnosed(config, tmp_path)
    for name in ("data/checks.csv", "data/checks_series.csv"):
        table = pd.read_csv(tmp_path / name)
        assert {"delta", "rho_p"} <= set(table)
        assert bool(len(table)) == has_lines


@pytest.mark.parametrize(
    ("change", "key"), [({"of": "series"}, "of"), ({"of": "none"}, "of"), ({"name": "Diagram_density"}, "name")]
)
def test_diagnostics_need_a_diagram_and_a_free_name(change, key):
    config = tiny_study()
    config["products"].append(DIAGNOSTICS | change)
    with pytest.raises(Refusal, match=rf"^products\[2\]\.{key}: "):
        checked_study(config)
