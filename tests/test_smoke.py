"""The smoke study, run once, and what its outputs hold."""

import matplotlib.image
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from conftest import Checkout
from matplotlib.colors import to_rgb

from spatialpgg.audit.verify import verify
from spatialpgg.plot import style


@pytest.fixture(scope="module")
def smoke(tmp_path_factory):
    checkout = Checkout(tmp_path_factory.mktemp("smoke"))
    checkout.python("-m", "snakemake", "--cores", 2, "--configfile", "config/smoke.yaml")
    return checkout.folder / "results/smoke"


@pytest.fixture(scope="module")
def lines(smoke):
    return pd.read_csv(smoke / "boundaries.csv")


def test_the_table_has_its_columns_and_equals_the_netcdf_file(smoke, lines):
    assert ",".join(lines) == "alpha,delta,below,above,r,r_error,order"
    full = xr.load_dataset(smoke / "boundaries.nc").to_dataframe().reset_index()
    pd.testing.assert_frame_equal(lines, full[list(lines)])
    assert set(lines["alpha"]) == {0.1, 0.5, 1, 2}
    assert lines["r"].between(1, 6).all()
    assert lines["r_error"].between(0.001, 0.5).all()


def test_without_punishment_its_cost_does_not_move_the_lines(lines):
    """The four columns have seeds of their own, so they are independent measurements of the same two lines."""
    for (below, above), same in lines[lines["delta"] == 0].groupby(["below", "above"]):
        assert "C+D" in (below, above)
        assert len(same) == 4
        assert (abs(same["r"] - same["r"].mean()) < 4 * same["r_error"].max()).all()
        assert "discontinuous" not in set(same["order"])


def test_heavier_fines_help_cooperators_and_both_orders_are_found(lines):
    panel = lines[lines["alpha"] == 0.5]
    assert panel[panel["below"] == "D"]["r"].diff().dropna().lt(-0.2).all()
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


def test_it_verifies(smoke):
    found = verify(smoke)
    assert (found.faults, found.unchecked) == ({}, [])
