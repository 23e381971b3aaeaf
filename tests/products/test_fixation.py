"""A study of fixation probabilities: its files, table, chart and comparison, and the commands that check it."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from conftest import carry_out
from scipy import stats

import spatialpgg
from spatialpgg import Refusal
from spatialpgg.cli import main
from spatialpgg.runs import blocks_job
from spatialpgg.store import netcdf
from spatialpgg.study.plan import Plan
from spatialpgg.study.reading import study_of
from spatialpgg.workflow import estimates

pytestmark = pytest.mark.workflow

GAME = {
    "parameters": {"b": 0, "c": 0, "s": 0},
    "groups": "own",
    "payoff": {"D": "b * C", "C": "b * C - c * (C + D) + s"},
}
FIXATION = {"kind": "outcomes", "start": "one C", "rule": "death_birth", "size": 3, "noise": 5, "rounds": 1000}
SEEDS_PER_BLOCK = 1000  # so that a small study has several
NUMBER = {"of": "long", "value": 1 / 9, "tolerance": 0.01, "source": "theory"}
PRODUCTS = [
    FIXATION | {"name": "long", "s": [-50, 0, 2], "against": "s", "seeds": 2500},
    FIXATION | {"name": "short", "rounds": 3, "seeds": 1200, "cases": [{"s": [0, 2]}, {"s": [0, 1], "seeds": 1500}]},
    FIXATION
    | {"name": "graphs", "size": None, "lattice": "random_regular n=6 degree=2:3", "against": "degree"}
    | {"engine": "reference", "rounds": 4, "seeds": 5, "observable": "time"},
    {
        "name": "check",
        "kind": "comparison",
        "numbers": [
            NUMBER | {"at": {"s": 0, "survivors": "C"}},
            NUMBER | {"at": {"s": 2, "survivors": "C"}},
            NUMBER | {"at": {"s": 0, "survivors": "C", "observable": "time"}},
            NUMBER | {"at": {"s": -50, "survivors": "C", "observable": "time"}},
            NUMBER | {"at": {"s": 1, "survivors": "C"}, "of": "short"},
        ],
    },
]


def study_with(*products):
    products = [{key: value for key, value in product.items() if value is not None} for product in products]
    return {"name": "mine", "game": GAME, "products": products}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("fixation"))
        patch.setattr(blocks_job, "MOST_SEEDS", SEEDS_PER_BLOCK)
        carry_out(study_with(*PRODUCTS), Path("results/mine"))
        return Path("results/mine").absolute()


def blocks_of(folder, product):
    return sorted(folder.glob(f"runs/{product}/*/*.nc"), key=lambda path: netcdf.read_record(path)["seed"])


def table_of(folder, product):
    return pd.read_csv(folder / f"{product}.csv")


def test_the_blocks_hold_each_seed_once(folder):
    blocks = [netcdf.read(path) for path in blocks_of(folder, "long")]
    assert [block.sizes["seed"] for block in blocks] == [1000, 1000, 500]
    assert (np.diff(np.concatenate([block["seed"] for block in blocks])) == 1).all()
    assert blocks[0].attrs["format_version"] == 1


def test_the_table_has_the_intervals_of_scipy(folder):
    runs = xr.concat([netcdf.read(path).sel(s=2) for path in blocks_of(folder, "long")], "seed")
    last_rounds = runs["absorbed"].to_numpy()[runs["extinct"].sel(species="D") >= 0]
    times = last_rounds - 4 / 9  # on average, 4 of a round's 9 attempts come after the deciding one
    row = table_of(folder, "long").set_index(["s", "survivors"]).loc[2, "C"]
    share = stats.binomtest(len(times), 2500).proportion_ci(method="wilson")
    time = stats.ttest_1samp(times, 0).confidence_interval()
    assert (row["count"], row["seeds"], row["unfinished"]) == (len(times), 2500, 0)
    assert row[["share", "low", "high"]].tolist() == pytest.approx([len(times) / 2500, *share])
    assert row[["time", "time_low", "time_high"]].tolist() == pytest.approx([times.mean(), *time])
    assert row["error"] == pytest.approx(np.sqrt(row["share"] * (1 - row["share"]) / 2500), rel=0.01)


def test_a_mutant_that_never_takes_over_has_a_bound_and_no_time(folder):
    row = table_of(folder, "long").set_index(["s", "survivors"]).loc[-50, "C"]
    assert row["count"] == row["low"] == 0
    assert row["high"] > row["error"] > 0
    assert np.isnan(row["time"])


def test_unfinished_runs_are_counted_apart_and_shared_seeds_once(folder):
    table = table_of(folder, "short").set_index(["s", "survivors"])
    assert table.groupby("s")["count"].sum().to_dict() == {0: 1500, 1: 1500, 2: 1200}
    mixed = table.xs("D+C", level="survivors")
    assert (mixed["count"] > 0).all()
    assert mixed["count"].equals(mixed["unfinished"])
    assert mixed["time"].isna().all()


def test_comparison_reads_the_probability_and_the_time(folder):
    check = table_of(folder, "check")
    neutral = table_of(folder, "long").set_index(["s", "survivors"]).loc[0, "C"]
    assert check["verdict"].tolist() == ["agrees", "differs", "differs", "undecided", "undecided"]
    assert check["measured"][[0, 2]].tolist() == [neutral["share"], neutral["time"]]
    assert check["error"][[0, 2]].tolist() == [neutral["error"], neutral["time_error"]]
    assert "No run ended so" in check["why"][3]
    assert "of the 1500 seeds had not finished" in check["why"][4]


def test_the_chart_shows_the_mutant_beside_the_neutral_chance(folder):
    ax = spatialpgg.plot.chart(folder, "long")
    (curve,) = ax.containers
    table = table_of(folder, "long")
    assert list(curve[0].get_ydata()) == table["share"][table["survivors"] == "C"].tolist()
    (neutral,) = (line for line in ax.lines if line.get_label() == "$1/N$")
    assert list(neutral.get_ydata()) == [1 / 9] * 2
    assert spatialpgg.plot.chart(folder, "graphs").get_ylabel() == "mean fixation time of C (rounds)"


def test_the_study_is_verified_traced_and_opened(folder, monkeypatch):
    monkeypatch.setattr(blocks_job, "MOST_SEEDS", SEEDS_PER_BLOCK)
    assert main(["verify", str(folder), "--against", str(folder)]) == 0
    assert main(["trace", str(folder / "check.png")]) == 0
    assert spatialpgg.open_study(folder)["long"].sel(s=0, survivors="C")["seeds"].item() == 2500
    assert blocks_of(folder, "long")[0].name in (folder / "index.html").read_text()


@pytest.mark.parametrize(("product", "runs"), [("long", 3000), ("graphs", 5)])
def test_a_block_replays_whole_and_so_does_any_one_seed(folder, product, runs, capsys):
    path = blocks_of(folder, product)[0]
    seed = netcdf.read(path)["seed"][3].item()
    assert main(["replay", str(path)]) == 0
    assert f"identical: {runs} runs" in capsys.readouterr().out
    assert main(["replay", str(path), "--seed", str(seed), "--set", "s=0"]) == 0
    assert main(["replay", str(path), "--lane", "4"]) == 0
    assert capsys.readouterr().out.count("identical: 1 run ") == 2


def test_replay_finds_an_altered_ending(folder, tmp_path, capsys):
    block = netcdf.read(blocks_of(folder, "long")[0])
    block["absorbed"][1, 7] += 1
    block.to_netcdf(tmp_path / "altered.nc")
    seed = block["seed"][7].item()
    for picked, status in [([], 1), (["--seed", str(seed)], 1), (["--seed", str(seed + 1)], 0)]:
        assert main(["replay", str(tmp_path / "altered.nc"), *picked]) == status
    assert f"absorbed (s = 0.0, seed = {seed})" in capsys.readouterr().out


def test_a_record_with_other_seeds_than_its_arrays_is_refused(folder, tmp_path, capsys):
    block = netcdf.read(blocks_of(folder, "long")[0])
    block.attrs["parameters"] = json.dumps(json.loads(block.attrs["parameters"]) | {"seeds_in_block": 10**12})
    block.to_netcdf(tmp_path / "altered.nc")
    assert main(["replay", str(tmp_path / "altered.nc")]) != 0
    assert "seeds_in_block cannot be" in capsys.readouterr().err


def test_show_lists_the_endings_and_simulate_plays_any_of_them_in_full(folder, tmp_path, capsys):
    path = str(blocks_of(folder, "long")[0])
    assert main(["show", path, "--csv", str(tmp_path / "endings.csv")]) == 0
    endings = pd.read_csv(tmp_path / "endings.csv")
    fixed = endings[endings["survivors"] == "C"].iloc[-1]
    keys = {key: value for key, value in FIXATION.items() if key != "kind"}
    run = spatialpgg.simulate(game=GAME, s=[fixed["s"], 7], seed=fixed["seed"], **keys).sel(s=fixed["s"])
    assert run["absorbed"] == fixed["absorbed"]
    assert run["density"].sel(species="C")[-1] == 1

    assert main(["show", path, "--seed", str(fixed["seed"]), "--set", "s=0"]) == 0
    assert main(["show", path, "--plot", str(tmp_path / "block.png")]) != 0
    assert "is a block of seeds" in capsys.readouterr().err


def test_ten_million_seeds_are_a_hundred_files_and_minutes_however_many_rounds_they_may_take():
    product = FIXATION | {"name": "many", "size": 5, "seeds": 10**7, "rounds": 10**9, "s": [0, 1]}
    (job,) = Plan(study_of(study_with(product))).simulations["many"].values()
    assert job.seeds_per_block == 100_000
    cost = estimates.simulation(job)
    assert cost.seconds < 600
    assert cost.memory < 1e9


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"seeds": 10**7 + 1}, "seeds: should be less than or equal to 10000000"),
        ({"seeds": 10_001, "start": "random"}, "seeds: should be at most 10,000 .* `start: one C`"),
        ({"seeds": 10_001, "kind": "curves"}, "seeds: should be at most 10,000"),
        ({"seeds": 10**7, "s": {"from": 0, "to": 100, "step": 1}}, "1,010,000,000 runs from a single mutant"),
        ({"start": ["one C", "random"]}, "give random another product"),
        ({"cases": [{"s": 1}, {"start": "slab"}]}, r"cases\[1\].start: .* give slab another product"),
        ({"snapshots": [1]}, "snapshots: runs from a single mutant keep only how they ended"),
        ({"start": "random", "observable": "time"}, "observable: needs a single mutant"),
        ({"game": {"parameters": {"unfinished": 1}, "payoff": {"D": 0, "C": "unfinished"}}}, "the name unfinished"),
    ],
)
def test_what_cannot_be_played_is_refused_when_the_study_is_read(keys, message):
    with pytest.raises(Refusal, match=message):
        Plan(study_of(study_with(FIXATION | {"name": "bad"} | keys)))


def test_the_paper_s_game_has_them_too(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    point = {"r": 9, "alpha": 0.5, "delta": 1, "noise": 4, "size": 3, "engine": "reference"}
    product = {"name": "both", "kind": "outcomes", "start": ["one C", "one D"], "rounds": 8, "seeds": 6, **point}
    folder = tmp_path / "results/mine"
    carry_out({"name": "mine", "products": [product]}, folder, "simulate", "outcomes_table")
    by_start = table_of(folder, "both").groupby("start")
    assert by_start["survivors"].first().to_dict() == {"one C": "C", "one D": "D"}
    assert by_start["count"].sum().tolist() == [6, 6]
    assert main(["replay", str(blocks_of(folder, "both")[0]), "--lane", "2"]) == 0
