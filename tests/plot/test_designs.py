"""The key `figure` and the labels of axes: what is refused, what is drawn, and that nothing else is made again."""

import re
import subprocess
import sys
from copy import deepcopy

import numpy as np
import pandas as pd
import pytest
from conftest import carry_out
from matplotlib.colors import same_color, to_rgb
from matplotlib.container import ErrorbarContainer
from matplotlib.figure import Figure
from matplotlib.text import Text

from spatialpgg import Refusal, open_study, plot
from spatialpgg.model.game import Game
from spatialpgg.plot import saving
from spatialpgg.plot.style import PALETTES
from spatialpgg.study.kinds import KINDS
from spatialpgg.study.plan import Plan
from spatialpgg.study.reading import as_typed, study_of
from spatialpgg.study.writing import as_yaml
from spatialpgg.workflow.job_files import job_digest

pytestmark = pytest.mark.workflow

GAME = {"parameters": {"b": 1.5}, "payoff": {"D": "b * C", "C": "C + 1"}}
SMALL = {"size": 4, "rounds": 6}
SCAN = {"axis": "b", "range": [0.2, 4.2], "stages": {"size": 4, "rounds": 24, "seeds": 4, "step": 2}}
SWEEP = {"b": [1, 2, 3], "against": "b", "seeds": 2, **SMALL}
PRODUCTS = {
    "curves": {"observable": ["C", "D"], "lattice": ["square", "triangular"], **SWEEP},
    "heatmap": {"b": [0.5, 2], "noise": [0.1, 1], "seeds": 1, **SMALL},
    "outcomes": {"noise": [0.1, 1], **SWEEP},
    "snapshots": {"size": 4, "rows": {"snapshots": [0, 1, 2, 3, 4], "rounds": 6, "seeds": 2}},
    "animation": {"frames": 1, **SMALL},
    "phase_diagram": {"scan": SCAN, "stepped": "noise", "panels": {"noise": 0.1}},
    "thresholds": {"scan": SCAN, "line": "survival", "noise": [0.1, 0.2]},
    "diagnostics": {"of": "phase_diagram"},
    "comparison": {"numbers": {"of": "thresholds", "at": {"noise": 0.1}, "value": 1, "tolerance": 1, "source": "none"}},
}
OWN_CURVES = {
    "x_axis": {"label": "$b/c$"},
    "y_axis": {"label": r"$\rho$"},
    "figure": {
        "panels": "one",
        "title": "Mine",
        "caption": False,
        "legend": "upper right",
        "series": [
            {"of": "C", "label": r"$\rho_C$", "colour": "navy"},
            {"of": "triangular", "label": "$k$ = 6", "marker": "star", "line": "dotted"},
            {"of": {"observable": "D", "lattice": "square"}, "show": False},
        ],
        "points": [{"of": "C", "x": [1, 2], "y": [0.5, 0.25], "y_error": 0.1, "label": "Theirs"}, {"y": 0.3}],
    },
}


def study_with(**changes):
    """A product of each kind. The keywords are kinds, with further keys for them."""
    products = [{"name": kind, "kind": kind} | keys | changes.get(kind, {}) for kind, keys in PRODUCTS.items()]
    return deepcopy({"name": "mine", "game": GAME, "palette": "colorblind", "products": products})


@pytest.fixture(scope="module", autouse=True)
def on_the_reference_engine():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Game, "default_engine", "reference")
        yield


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A study with its tables."""
    root = tmp_path_factory.mktemp("designs")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(root)
        carry_out(study_with(), root / "results/mine", "simulate", *(f"{kind}_table" for kind in KINDS))
    return root / "results/mine"


@pytest.fixture(scope="module")
def opened(folder):
    """Three products of that study, with the design `OWN_CURVES`."""
    study = study_with(curves=OWN_CURVES)
    study["products"] = [each for each in study["products"] if each["kind"] in ("curves", "thresholds", "comparison")]
    carry_out(study, folder, *(f"{kind}_figure" for kind in KINDS), "index")
    return open_study(folder)


@pytest.fixture
def draw(folder, monkeypatch):
    """Carry out the job that draws a kind, with further keys. Returns its first figure."""
    figures = []
    as_png = saving.as_png
    monkeypatch.setattr(saving, "as_png", lambda figure, metadata: figures.append(figure) or as_png(figure, metadata))

    def drawn(kind, **keys):
        figures.clear()
        carry_out(study_with(**{kind: keys}), folder, f"{kind}_figure")
        return figures[0]

    return drawn


def texts_in(figure):
    return [text for text in figure.findobj(Text) if text.get_visible() and text.get_text()]


def words_in(figure):
    return " ".join(" ".join(text.get_text() for text in texts_in(figure)).split())


def curves_in(ax):
    """Return the line of each curve, by its label."""
    return {bars.get_label(): bars.lines[0] for bars in ax.containers if isinstance(bars, ErrorbarContainer)}


# What is refused


@pytest.mark.parametrize(
    ("kind", "figure", "message"),
    [
        ("curves", {"width": "8.6"}, "width: should be a number with .* such as 8.6 cm"),
        ("curves", {"width": "86 cm"}, "width: should be from 5 cm to 60 cm"),
        ("curves", {"title": r"$\rhoo$"}, r"title: has maths that matplotlib cannot set \(Unknown symbol: \\rhoo\)"),
        ("curves", {"title": "$x"}, r"title: has a \$ without its partner"),
        ("curves", {"title": "$\rho$"}, "title: has a control character.*use single quotes"),
        ("curves", {"title": "$\nu$"}, "title: has a control character.*use single quotes"),
        ("curves", {"series": {"colour": "nvay"}}, "series.colour: should be a colour.*did you mean navy"),
        ("curves", {"series": {"colour": None}}, "series.colour: has no value; a # begins a comment"),
        ("curves", {"series": {"marker": "ring"}}, "series.marker: should be one of circle"),
        ("curves", {"series": {"fill": "none"}}, "series.fill: only points have it.*marker: cross"),
        ("curves", {"series": {"of": "L"}}, r"series\[0\].of: should be one of C, D, .*triangular"),
        ("curves", {"series": {"of": {"size": 5}}}, r"series\[0\].of: size should be one of 4 \(got 5\)"),
        ("curves", {"series": {"of": {"b": 1}}}, r"series\[0\].of: each key should be one of observable"),
        ("curves", {"series": {"show": False}}, "series.of: is missing"),
        ("curves", {"panels": "b"}, "panels: should be one, or one of observable"),
        ("curves", {"points": {"x": [1, 2], "y": 1}}, "points.y: has 1 values, and x has 2"),
        ("curves", {"points": {"x": 1, "y": 1, "y_error": [1, 2]}}, "points.y_error: should be one value"),
        ("curves", {"colour_map": "magma"}, "colour_map: does not apply to curves"),
        ("heatmap", {"colour_map": "magmo"}, "colour_map: should be a colour map.*did you mean magma"),
        ("heatmap", {"series": {"marker": "o"}}, r"series\[0\].marker: does not apply to heatmap"),
        ("outcomes", {"series": {"of": "C+L"}}, r"series\[0\].of: should be one of D, C"),
        ("snapshots", {"series": {"colour": "red"}}, r"series\[0\].of: is missing; it should name a strategy"),
        ("snapshots", {"colour_map": "magma"}, "colour_map: needs trait"),
        ("snapshots", {"points": {"x": 1}}, "points: does not apply to snapshots"),
    ],
)
def test_a_bad_key_is_refused_when_the_study_is_read(kind, figure, message):
    with pytest.raises(Refusal, match=rf"^products\[\d\]\.figure\.{message}"):
        study_of(study_with(**{kind: {"figure": figure}}))


def test_so_is_bad_maths_on_an_axis():
    with pytest.raises(Refusal, match=r"x_axis\.label: has maths"):
        study_of(study_with(curves={"x_axis": {"label": r"$\frac{1}$"}}))


def test_a_study_without_maths_and_colours_is_planned_without_matplotlib():
    figure = {"width": "8.6 cm", "title": "plain", "series": {"of": "C", "label": "them", "marker": "square"}}
    script = (
        "import sys; from spatialpgg.study import plan, reading; "
        f"plan.Plan(reading.study_of({study_with(curves={'figure': figure})})).jobs(['figures']); "
        "sys.exit('matplotlib' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


# What is made again


def test_a_design_changes_only_the_jobs_of_the_figures_and_the_page():
    def digests(config):
        plan = Plan(study_of(config))
        return {key: job_digest(job) for key, job in plan.jobs(plan.targets).items()}

    changes = {kind: {"figure": {"width": "8.6 cm"}} for kind in PRODUCTS} | {"curves": OWN_CURVES}
    before = digests(study_with())
    after = digests(study_with(**changes))
    assert after.keys() == before.keys()
    changed = {key.stage for key in before if before[key] != after[key]}
    assert changed == {"index", *(f"{kind}_figure" for kind in PRODUCTS)}


def test_the_study_as_it_was_run_has_the_same_design(tmp_path):
    study = study_of(study_with(curves=OWN_CURVES))
    (tmp_path / "study.yaml").write_bytes(as_yaml(study.model_dump(exclude_none=True)))
    read_again = study_of(as_typed([tmp_path / "study.yaml"]))
    assert read_again.products[0].settings() == study.products[0].settings()


def test_a_parameter_named_figure_is_still_a_parameter(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    game = {"parameters": {"figure": 1}, "payoff": {"D": "figure * C", "C": "C"}}
    curves = {"name": "means", "kind": "curves", "figure": [1, 2], "against": "figure", "seeds": 1, **SMALL}
    carry_out({"name": "mine", "game": game, "products": [curves]}, tmp_path / "results/mine")
    ax = plot.chart(tmp_path / "results/mine", "means", ax=Figure().add_subplot())
    assert list(ax.lines[0].get_xdata()) == [1, 2]


# What is drawn


@pytest.mark.parametrize("kind", PRODUCTS)
def test_every_kind_fits_a_column_with_a_title_and_no_caption(kind, draw, folder):
    figure = draw(kind, figure={"width": "246 pt", "title": r"Mine, with $\alpha$", "caption": False})
    box = re.search(rb"/MediaBox \[ 0 0 ([\d.]+) ", (folder / f"{kind}.pdf").read_bytes())
    assert float(box[1]) == pytest.approx(246 / 72.27 * 72, abs=1e-6)
    assert r"Mine, with $\alpha$" in words_in(figure)
    captions = [figure.get_supxlabel(), *(legend.get_title().get_text() for legend in figure.legends)]
    assert not any(captions)
    assert min(text.get_fontsize() for text in texts_in(figure)) >= 6


@pytest.mark.parametrize("kind", ["curves", "phase_diagram", "snapshots"])
def test_a_caption_is_broken_to_fit(kind, draw):
    figure = draw(kind, figure={"width": "8.6 cm"})
    assert re.search(r"standard error|Each row", words_in(figure))
    figure.draw_without_rendering()
    drawn = figure.get_tightbbox()
    assert drawn.x0 >= 0 and drawn.x1 <= figure.get_figwidth()


def test_curves_share_a_panel_with_their_own_names_and_looks_beside_published_points(draw):
    figure = draw("curves", **OWN_CURVES)
    (ax,) = figure.axes
    curves = curves_in(ax)
    assert list(curves) == [r"$\rho_C$, square", r"$\rho_C$, $k$ = 6", "D, $k$ = 6", "not stationary", "Theirs"]
    assert [text.get_text() for text in ax.get_legend().get_texts()] == list(curves)
    assert [same_color(line.get_color(), "navy") for line in curves.values()] == [True, True, False, False, True]
    assert [(line.get_marker(), line.get_linestyle()) for line in curves.values()][:3] == [
        ("o", "-"),
        *[("*", ":")] * 2,
    ]
    assert curves["Theirs"].get_xydata().tolist() == [[1, 0.5], [2, 0.25]]
    assert any(list(line.get_ydata()) == [0.3, 0.3] for line in ax.lines)
    assert (ax.get_xlabel(), ax.get_ylabel(), figure.get_suptitle()) == ("$b/c$", r"$\rho$", "Mine")
    assert not figure.legends


def test_each_curve_shows_its_own_rows_of_the_table(draw, folder):
    figure = draw("curves", figure={"panels": "lattice", "series": {"of": "square", "label": "$k$ = 4"}})
    assert [ax.get_title("left") for ax in figure.axes] == ["(a) $k$ = 4", "(b) triangular"]
    table = pd.read_csv(folder / "curves.csv")
    for ax, lattice in zip(figure.axes, ["square", "triangular"], strict=True):
        assert list(curves_in(ax)) == ["C", "D"]
        for strategy, line in curves_in(ax).items():
            rows = table[(table["lattice"] == lattice) & (table["observable"] == f"rho_{strategy}")]
            assert np.allclose(line.get_xydata(), rows[["b", "mean"]])


def test_at_a_given_width_panels_share_the_labels_that_are_alike(draw):
    keys = {"width": "12 cm", "panels": ["lattice", "observable"]}
    figure = draw("curves", figure=keys)
    assert [ax.get_xlabel() for ax in figure.axes] == ["", "", "$b$", "$b$"]
    assert [ax.get_ylabel() for ax in figure.axes] == ["share of C", "share of D"] * 2
    figure = draw("curves", figure=keys, y_axis={"label": "share"})
    assert [ax.get_ylabel() for ax in figure.axes] == ["share", ""] * 2


def test_the_limits_cut_only_a_curve_that_goes_beyond_them(draw):
    points = [{"x": [1, 3], "y": [1, 0], "label": "within"}, {"x": [1, 3], "y": [2, 0], "label": "beyond"}]
    (ax,) = draw("curves", y_axis={"limits": [0, 1]}, figure={"panels": "one", "points": points}).axes
    assert [label for label, line in curves_in(ax).items() if line.get_clip_on()] == ["beyond"]


def test_the_same_plot_is_one_call_from_python(draw, opened):
    in_file = draw("curves", **OWN_CURVES).axes[0]
    given = Figure().add_subplot()
    assert plot.chart(opened, "curves", ax=given) is given

    def looks(ax):
        return [(line.get_xydata().tolist(), line.get_color(), line.get_marker()) for line in ax.lines]

    assert looks(given) == looks(in_file)
    assert [text.get_text() for text in given.get_legend().get_texts()] == list(curves_in(in_file))
    assert (given.get_xlabel(), given.get_title()) == ("$b/c$", "Mine")


def test_the_only_case_that_is_shown_keeps_its_name(opened):
    ax = plot.chart(opened, "curves", ax=Figure().add_subplot(), lattice="triangular", observable="C")
    assert next(iter(curves_in(ax))) == "$k$ = 6"


def test_a_comparison_is_one_call_from_python(draw, opened):
    in_file = draw("comparison").axes[0]
    given = plot.chart(opened, "comparison", ax=Figure().add_subplot())
    ((verdict, dot),) = curves_in(in_file).items()
    assert curves_in(given)[verdict].get_xydata().tolist() == dot.get_xydata().tolist()
    assert curves_in(given)[verdict].get_color() == dot.get_color()


def test_the_cases_of_outcomes_share_a_panel(draw):
    series = [
        {"of": {"survivors": ["D", "D+C"]}, "show": False},
        {"of": "C", "label": "won"},
        {"of": {"noise": 1}, "colour": "red"},
    ]
    (ax,) = draw("outcomes", figure={"panels": "one", "series": series}).axes
    curves = curves_in(ax)
    assert list(curves) == ["won, $K$ = 0.1", "won, $K$ = 1"]
    assert [same_color(line.get_color(), "red") for line in curves.values()] == [False, True]


def test_a_map_takes_colours_a_name_and_points(draw):
    keys = {"colour_map": "magma", "series": {"of": "C", "label": "$x$"}, "points": {"x": 1, "y": 0.5, "label": "it"}}
    ax, bar = draw("heatmap", figure=keys).axes
    assert (ax.collections[0].get_cmap().name, bar.get_ylabel()) == ("magma", "$x$")
    assert curves_in(ax)["it"].get_xydata().tolist() == [[1, 0.5]]


@pytest.mark.parametrize("kind", ["snapshots", "animation"])
def test_a_strategy_takes_a_name_and_a_colour_on_the_lattice(kind, draw):
    def sites_with(colour, figure):
        pixels = np.asarray(next(ax for ax in figure.axes if ax.images).images[0].get_array())
        return np.isclose(pixels[..., :3] / 255, to_rgb(colour), atol=0.01).all(axis=-1)

    cooperators = sites_with(PALETTES["colorblind"].strategies[1], draw(kind))
    figure = draw(kind, figure={"caption": False, "series": {"of": "C", "label": "helpers", "colour": "gold"}})
    assert cooperators.any()
    assert np.array_equal(sites_with("gold", figure), cooperators)
    assert "helpers" in words_in(figure)
    assert "seed" not in words_in(figure)


def test_thresholds_take_a_look_and_a_published_line(draw):
    keys = {"series": {"label": "ours", "colour": "red"}, "points": {"y": 1.85, "label": "theirs"}}
    figure = draw("thresholds", figure=keys)
    assert same_color(curves_in(figure.axes[0])["ours"].get_color(), "red")
    assert {"ours", "theirs"} <= {text.get_text() for text in figure.legends[0].get_texts()}


def test_a_phase_takes_a_name_and_a_colour(draw):
    keys = {"series": {"of": "D", "label": "defection", "colour": "gold"}, "points": {"x": 2, "label": "theirs"}}
    figure = draw("phase_diagram", figure=keys, x_axis={"label": "$T$"})
    (ax,) = figure.axes
    assert "defection" in {text.get_text() for text in ax.texts}
    assert any(same_color(patch.get_facecolor(), "gold") for patch in ax.patches)
    assert "theirs" in {text.get_text() for text in figure.legends[0].get_texts()}
    assert ax.get_xlabel() == "$T$"


def test_formulas_and_payoffs_share_a_panel_and_take_names(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    series = [{"of": "C+D", "label": "all"}, {"of": "payoff_C", "label": "$P_C$"}, {"of": "C", "label": "$x$"}]
    curves = {"name": "means", "kind": "curves", "observable": ["C", "C + D", "payoff_C"], **SWEEP}
    curves["figure"] = {"panels": "one", "series": series}
    carry_out({"name": "mine", "game": GAME, "products": [curves]}, tmp_path / "results/mine")
    drawn = curves_in(plot.chart(tmp_path / "results/mine", "means", ax=Figure().add_subplot()))
    assert list(drawn) == ["$x$", "all", "$P_C$"]
    assert np.allclose(drawn["all"].get_ydata().astype(float), 1)
