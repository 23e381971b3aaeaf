"""The plots that users call, the palettes, and films."""

import io

import numpy as np
import pytest
from matplotlib import colormaps
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from PIL import Image, ImageSequence

from spatialpgg import Refusal, open_study, plot, simulate
from spatialpgg.plot.indexed_colour import reduced
from spatialpgg.plot.style import PALETTES
from spatialpgg.products.animation.figure import as_gif


@pytest.fixture(scope="module")
def runs():
    return simulate([3, 5], 0.5, 1, 12, 20, [1, 2], snapshots=[0, 5])


def test_a_time_series_has_a_line_for_each_run_and_a_colour_for_each_point(runs):
    ax = Figure().add_subplot()
    assert plot.time_series(runs, "rho_d", ax=ax) is ax
    np.testing.assert_allclose([line.get_ydata() for line in ax.lines], 1 - runs["rho_c"].data.reshape(4, -1))
    assert len({line.get_color() for line in ax.lines}) == len(ax.get_legend().texts) == 2


@pytest.mark.parametrize("palette", PALETTES)
def test_a_lattice_has_its_defectors_in_their_colour(runs, palette):
    run = runs.sel(r=3, seed=1)
    pixels = plot.lattice(run, 5, ax=Figure().add_subplot(), palette=palette).images[0].get_array()
    defects = np.isclose(pixels[..., :3] / 255, to_rgb(PALETTES[palette].defector), atol=0.01).all(axis=-1)
    np.testing.assert_array_equal(defects, run["strategy"].sel(snapshot=5) == 0)


@pytest.mark.parametrize(("snapshot", "label"), [(1, "round 1"), (None, "round 3")])
def test_a_lattice_can_show_the_punishing_activity(snapshot, label):
    run = simulate(3, 0.5, 1, 12, 3, snapshots=[0, 1])
    activity = run["activity"].sel(snapshot=1) if snapshot else run["final_state"].clip(min=0)
    assert activity.min() == 0 < activity.max()
    ax = plot.lattice(run, snapshot, ax=Figure().add_subplot(), trait="activity")
    expected = colormaps["viridis"]((activity / activity.max()).to_numpy(), bytes=True)
    np.testing.assert_allclose(ax.images[0].get_array().astype(int), expected, atol=3)  # one shade, from rounding
    assert ax.get_xlabel() == label


@pytest.mark.parametrize("chosen", PALETTES.values())
def test_plain_cooperators_defectors_and_punishers_differ_by_lightness_alone(chosen):
    colours = np.array([to_rgb(each) for each in (chosen.cooperator, chosen.defector, *chosen.punishers)])
    assert (np.diff(colours @ [0.299, 0.587, 0.114]) < -0.2).all()


def test_what_cannot_be_drawn_or_opened_is_refused_by_name(runs, tmp_path):
    for call, message in (
        (lambda: plot.lattice(runs), "run: holds several runs"),
        (lambda: plot.lattice(runs.sel(r=3, seed=1), 6), "snapshot: should be one of 0, 5"),
        (lambda: plot.time_series(runs, "rho"), "observable: should be one of"),
        (lambda: plot.time_series(runs, palette="grey"), "palette: should be paper or colorblind"),
        (lambda: open_study(tmp_path), "holds no finished study"),
    ):
        with pytest.raises(Refusal, match=message):
            call()


def test_a_damaged_table_is_not_opened(study):
    assert set(open_study(study).children) == {"boundaries", "diagram_runs", "series_runs"}
    (study / "boundaries.nc").write_bytes(b"cut")
    with pytest.raises(Refusal, match=r"boundaries\.nc: truncated"):
        open_study(study)


def test_few_colours_keep_every_filled_area_exact():
    pixels = np.random.default_rng(1).integers(0, 256, (40, 40, 4), np.uint8)
    pixels[:10], pixels[10, :3] = 255, (224, 32, 28, 255)
    kept = np.asarray(reduced(pixels).convert("RGB"))
    np.testing.assert_array_equal(kept[:11, :3], pixels[:11, :3, :3])


def test_a_film_has_a_frame_for_each_snapshot_in_which_the_defectors_spread():
    content = as_gif(simulate(1, 0.5, 0, 16, 6, snapshots=[0, 2, 6]))
    frames = [np.asarray(frame.convert("RGB")) for frame in ImageSequence.Iterator(Image.open(io.BytesIO(content)))]
    reds = [(frame == tuple(bytes.fromhex(PALETTES["paper"].defector[1:]))).all(axis=-1).mean() for frame in frames]
    assert len(reds) == 3
    assert 0.05 < reds[0] < reds[1] < reds[2]
