"""The smoke study, run once, and what its outputs hold."""

import html
import re
import shlex

import matplotlib.image
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from conftest import Checkout
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure

import spatialpgg
from spatialpgg import cli
from spatialpgg.audit.verify import verify
from spatialpgg.paper.claims.catalogue import CLAIMS
from spatialpgg.plot import style

pytestmark = pytest.mark.workflow


@pytest.fixture(scope="module")
def smoke(tmp_path_factory):
    checkout = Checkout(tmp_path_factory.mktemp("smoke"))
    checkout.python("-m", "snakemake", "--cores", 2, "--configfile", "config/smoke.yaml")
    return checkout.folder / "results/smoke"


@pytest.fixture(scope="module")
def lines(smoke):
    return pd.read_csv(smoke / "boundaries.csv")


def test_the_table_has_its_columns_and_equals_the_netcdf_file(smoke, lines):
    assert ",".join(lines) == "alpha,delta,below,above,r,r_error,order,size,rounds,seeds"
    full = xr.load_dataset(smoke / "boundaries.nc").to_dataframe().reset_index()
    pd.testing.assert_frame_equal(lines, full[list(lines)])
    assert set(lines["alpha"]) == {0.1, 0.5, 1, 2}
    assert lines["r"].between(1, 6).all()
    assert lines["r_error"].between(0.001, 0.5).all()


def test_without_punishment_its_cost_does_not_move_the_lines(lines):
    """The four columns have seeds of their own, so they are independent measurements of the same two lines."""
    by_phases = lines[lines["delta"] == 0].groupby(["below", "above"])
    assert set(by_phases.groups) == {("D", "C+D"), ("C+D", "C")}
    for _, same in by_phases:
        assert len(same) == 4
        assert (abs(same["r"] - same["r"].mean()) < 4 * same["r_error"].max()).all()
        assert "discontinuous" not in set(same["order"])


def test_heavier_fines_help_cooperators_and_both_orders_are_found(lines):
    panel = lines[lines["alpha"] == 0.5]
    survival = panel[panel["below"] == "D"]
    assert list(survival["delta"]) == [0, 0.4, 2, 4]
    assert (np.diff(survival["r"]) < -0.2).all()
    assert set(panel[panel["delta"] >= 2]["above"]) == {"C"}
    assert {"continuous", "discontinuous"} <= set(panel["order"])


def test_no_drifting_run_has_a_mean(smoke):
    runs = pd.concat(xr.load_dataset(path).to_dataframe() for path in smoke.glob("stationarity/*/*.nc"))
    assert set(runs["verdict"]) == {"absorbed", "stationary", "drifting"}
    assert (runs["rho_c"].isna() == (runs["verdict"] == "drifting")).all()


@pytest.mark.parametrize(
    ("name", "colours", "least"),
    [
        ("figure1", [style.CONTINUOUS_BLUE, style.DISCONTINUOUS_RED], 0.0005),
        ("figure1_density", ["#440154", "#fde725"], 0.05),
        *[(f"figure{number}", [style.DEFECTOR_RED, style.COOPERATOR_GREEN], 0.03) for number in (2, 3, 4)],
    ],
)
def test_each_figure_shows_more_of_its_colours_than_its_legend_does(smoke, name, colours, least):
    pixels = matplotlib.image.imread(smoke / f"{name}.png")[..., :3]
    for colour in colours:
        assert (np.abs(pixels - to_rgb(colour)).max(axis=-1) < 0.02).mean() > least
    assert (smoke / f"{name}.pdf").read_bytes().startswith(b"%PDF")


def test_every_claim_has_a_row_and_evidence_or_names_the_target_that_it_needs(smoke):
    claims = pd.read_csv(smoke / "claims.csv", dtype=str, keep_default_na=False).set_index("claim", drop=False)
    assert list(claims)[:5] == ["claim", "paper", "measured", "error", "verdict"]
    assert list(claims.index) == list(CLAIMS)
    assert set(claims["verdict"]) <= {"agrees", "differs", "undecided"}
    assert list(claims.index[claims["detail"].str.startswith("This needs")]) == ["cyclic_size"]
    assert "needs the target nucleation" in claims["detail"]["cyclic_size"]
    assert float(claims["measured"]["baseline_survival"]) > 0 < float(claims["error"]["baseline_survival"])
    links = set(re.findall(r"\]\((.*?)\)", (smoke / "claims.md").read_text(encoding="utf-8")))
    files = links - {f"#{claim}" for claim in CLAIMS}
    assert len(files) > 8
    assert all((smoke / link).is_file() for link in files)


def test_every_figure_has_its_numbers_as_csv(smoke):
    figures = list(smoke.glob("*.png"))
    assert {figure.stem for figure in figures} >= {"figure1", "figure2", "figure3", "figure4", "diagnostics", "costs"}
    for figure in figures:
        name = "boundaries" if figure.stem == "figure1" else figure.stem
        (table,) = smoke.glob(f"**/{name}.csv")
        assert len(pd.read_csv(table)) > 0


def test_it_opens_as_one_tree_and_each_table_draws_on_a_given_axes(smoke, lines):
    study = spatialpgg.open_study(smoke)
    chosen = lines.query("alpha == 0.5 and delta == 2")
    assert list(study["boundaries"].sel(alpha=0.5, delta=2)["r"]) == list(chosen["r"])
    assert xr.load_dataset(study["figure2_runs"]["file"][0].item()).attrs["size"] == 62
    assert study["claims"].sel(claim="cyclic_size")["verdict"].item() == "undecided"
    for name in ("fine", "limit_alpha1", "resolution", "endings", "cycle", "borders", "costs"):
        ax, where = Figure().add_subplot(), {"alpha": 0.1, "punishment": "Adaptive"} if name == "resolution" else {}
        assert spatialpgg.plot.chart(study, name, ax=ax, **where) is ax
        assert ax.containers and ax.get_xlabel()
    ax = spatialpgg.plot.chart(study, "interface", ax=Figure().add_subplot(), observable="roughness")
    roughness = study["interface"].sel(punishment="adaptive", observable="roughness")["mean"]
    np.testing.assert_array_equal(ax.lines[0].get_ydata(), roughness)
    ax = spatialpgg.plot.phases(study, "figure1", ax=Figure().add_subplot(), alpha=0.5)
    assert {text.get_text() for text in ax.texts} == {"D", "C+D", "C", "2.7"}  # the last is a mark
    meshes = spatialpgg.plot.densities(study, "figure1", ax=Figure().add_subplot(), alpha=1).collections
    assert len(meshes) == 5  # three phases from Δ = 0 to 2, and two from there to 6
    with pytest.raises(spatialpgg.Refusal, match=r"alpha: pick one of 0\.1, 0\.5"):
        spatialpgg.plot.phases(study, "figure1")
    with pytest.raises(spatialpgg.Refusal, match="nucleation is not built"):
        spatialpgg.plot.chart(study, "nucleation")


@pytest.mark.slow
def test_the_claims_take_in_the_longer_targets_once_they_are_built(tmp_path):
    def claims(*targets):
        checkout.python("-m", "snakemake", *targets, "--cores", 2, "--configfile", "config/smoke.yaml")
        return pd.read_csv(tmp_path / "results/smoke/claims.csv", keep_default_na=False).set_index("claim")

    checkout = Checkout(tmp_path)
    assert claims()["evidence"]["cyclic_size"] == ""
    after = claims("precision", "readings", "nucleation")
    assert after["evidence"]["cyclic_size"] == "nucleation.png"
    assert after["evidence"]["baseline_survival"] == "precision_survival.png"
    pd.testing.assert_frame_equal(claims(), after)
    assert len(pd.read_csv(tmp_path / "results/smoke/readings.csv")) == 2 * 3
    assert not verify(tmp_path / "results/smoke").faults


def test_it_verifies(smoke):
    found = verify(smoke)
    assert (found.faults, found.unchecked) == ({}, [])


@pytest.mark.slow
def test_the_page_s_commands_that_check_work_for_every_kind(smoke, monkeypatch):
    monkeypatch.chdir(smoke)
    lines = re.findall("<pre>spatialpgg (.*)</pre>", (smoke / "index.html").read_text(encoding="utf-8"))
    checks = [html.unescape(line) for line in lines if not line.startswith("workflow")]
    assert len(checks) > 40
    assert [line for line in checks if cli.main(shlex.split(line)) != 0] == []
