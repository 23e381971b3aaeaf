"""Who invades whom, where punishers live and what they cost, on cases whose answer is known."""

import numpy as np
import pytest

from spatialpgg import simulate
from spatialpgg.games.punishment.parameters import Point
from spatialpgg.paper.conversions import table as conversions
from spatialpgg.paper.conversions.figure import conversions_chart
from spatialpgg.paper.costs.figure import costs_chart
from spatialpgg.paper.costs.table import cost_share, costs, costs_in_time
from spatialpgg.paper.profile.figure import profile_chart
from spatialpgg.paper.profile.table import FARTHEST, distance_to_defector, profile

POINT = Point(1.7, 0.5, 5.0)
CHARTS = {"costs": costs_chart, "conversions": conversions_chart, "profile": profile_chart}


def test_payoffs_are_the_paper_s_sums_over_five_groups():
    lattice = np.random.default_rng(1).integers(-1, 4, (7, 7))

    def group(y, x):
        return [((y + dy) % 7, (x + dx) % 7) for dy, dx in ((0, 0), (0, 1), (1, 0), (0, -1), (-1, 0))]

    def earned(own, centre):
        members = np.array([lattice[site] for site in group(*centre)])
        if own < 0:
            return POINT.r * (members >= 0).sum() / 5 - members.clip(0).sum() * POINT.delta / 4
        return POINT.r * (members >= 0).sum() / 5 - 1 - (members < 0).sum() * own * POINT.alpha * POINT.delta / 4

    expected = [sum(earned(lattice[site], centre) for centre in group(*site)) for site in np.ndindex(7, 7)]
    np.testing.assert_allclose(conversions.payoffs(lattice, POINT).ravel(), expected)


def test_the_net_rates_predict_what_the_engine_does():
    """Over 60 rounds of a running state, to 4 errors: a false alarm in 1 of 5000 sets of seeds."""
    runs = simulate(*POINT[:3], 48, 100, range(200), punishment="steady", start="layers", snapshots=range(40, 100, 4))
    lattices = runs["activity"].where(runs["strategy"], -1).to_numpy().astype(int)
    p_d, d_c, c_p = 60 * np.array([[conversions.net_rates(each, POINT) for each in run] for run in lattices]).mean(1).T
    for name, predicted in (("rho_c", p_d - d_c), ("rho_punishers", p_d - c_p)):
        misses = (runs[name].sel(time=100) - runs[name].sel(time=40)).to_numpy() - predicted
        assert abs(misses.mean()) < 4 * misses.std() / np.sqrt(200) < abs(predicted.mean())


def test_the_net_rates_without_noise_are_the_limit_of_a_small_one():
    lattice = np.random.default_rng(1).integers(-1, 2, (30, 30))
    tied = POINT._replace(r=4, alpha=0.5, delta=0.4)
    without, small = (conversions.net_rates(lattice, tied._replace(noise=noise)) for noise in (0, 1e-6))
    assert without == pytest.approx(small, abs=1e-8)


def test_distances_go_around_the_edges():
    lattice = np.zeros((40, 40), int)
    lattice[0, 1] = -1
    assert list(distance_to_defector(lattice)[[0, 39, 38, 20], [1, 1, 39, 20]]) == [0, 1, 4, FARTHEST]


def test_the_profile_of_a_planted_lattice():
    run = simulate(3, 1, 1, 20, 1, start="slab", snapshots=1)
    run["strategy"][0], run["activity"][0] = np.arange(20) < 10, np.where(np.arange(20) == 2, 6, 0)
    table = profile([run]).set_index("distance")
    assert list(table["activity"].loc[:5]) == [0, 0, 3, 0, 0]
    assert list(table["activity_beyond"].loc[2:3]) == [1, 0]
    assert table["cooperators_beyond"][2] == pytest.approx(0.6)


def test_the_cost_is_a_share_of_the_payoff_while_defectors_remain():
    run = simulate(3, 1, 1, 8, 4)
    run["rho_c"][:], run["punishment_cost"][:] = [0.9, 0.25, 0.75, 1, 1], [9, 0.2, 0.3, 0, 0]
    assert cost_share(run) == pytest.approx(0.5 / (5 * 2 * 1.0))


@pytest.mark.parametrize(
    ("measure", "r", "settings", "why"),
    [
        (costs, 1, {}, "raise r above 1"),
        (profile, 3, {"snapshots": 0}, "only snapshot is the start"),
        (profile, 1, {}, "cooperators had died out"),
        (profile, 20, {}, "defectors had died out"),
        (conversions.conversions, 1, {"punishment": "steady"}, "C and P had died out"),
        (conversions.conversions, 3, {"punishment": "steady", "start": "rough"}, "set start to layers"),
    ],
)
def test_with_nothing_to_measure_the_table_and_the_chart_say_why(measure, r, settings, why):
    table = measure([simulate(r, 0.5, 0, 10, 200, [1, 2], **{"snapshots": 200} | settings)])
    assert table.columns[-1] == "why"
    assert table["why"].str.contains(why).all()
    figure = CHARTS[measure.__name__](table)
    footer = figure.legends[0].get_title().get_text().replace("\n", " ")
    cause, _, advice = table["why"].iloc[0].partition("; ")
    assert cause in footer
    assert advice not in footer
    assert figure.axes[0].texts[0].get_text() == "not measured"


def test_only_what_is_not_measured_has_a_why():
    run = simulate(3, 0.5, 1, 16, 2, punishment="steady", start="layers", snapshots=1)
    assert {*costs([run])["why"], *conversions.conversions([run])["why"]} == {""}
    table = profile([run])
    assert list(table["why"] != "") == list(table["activity"].isna())
    assert table["why"].iloc[0] == ""
    assert table["why"].iloc[-1].startswith("No cooperator lives")


def test_the_cost_in_time_counts_only_runs_whose_cooperators_survive_and_ends_at_their_whole_cost():
    batch = simulate(4.5, 2, 1.8, 120, 300, range(12))
    alive = [batch.sel(seed=seed) for seed in range(12) if batch["rho_c"].sel(seed=seed)[-1] > 0]
    table = costs_in_time([batch])
    assert 1 < len(alive) < 12 and set(table["seeds"]) == {len(alive)}
    assert table["time"].is_monotonic_increasing and list(table["time"].iloc[[0, -1]]) == [1, 300]
    assert table["cost_share"].iloc[-1] == pytest.approx(np.mean([cost_share(run) for run in alive]))


def test_the_cost_in_time_is_drawn_also_if_the_cooperators_die_out_in_every_run():
    table = costs_in_time([simulate(1.5, 0.5, 0, 10, 200, [1, 2])])
    assert table["cost_share"].isna().all()
    figure = costs_chart(table)
    figure.draw_without_rendering()
    assert [ax.texts[0].get_text() for ax in figure.axes] == ["not measured", "not measured"]
