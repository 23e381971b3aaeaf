"""./run python docs/draw_methods.py [STUDY]: draw methods.png from two columns of Figure 1, in results/paper."""

import sys
from pathlib import Path

from matplotlib.figure import Figure

import spatialpgg
from spatialpgg.plot.style import WIDTH, print_style

MIXED, SHARP = {"alpha": 0.5, "delta": 0.2}, {"alpha": 0.5, "delta": 2}
PHASES = {"D": ("#e69f00", "v"), "C+D": ("#cc79a7", "s"), "C": ("#0072b2", "o")}

study = spatialpgg.open_study(sys.argv[1] if len(sys.argv) > 1 else "results/paper")


def rows(table, column):
    selected = study[table].sel(**column).reset_index(list(study[table].dims))
    return selected.to_dataframe()


def mean_near(ax, runs, quantity, line, reach):
    runs = runs[(runs["r"] - line).abs() < reach]
    groups = runs[quantity].astype(float).groupby(runs["r"].astype(float))
    ax.errorbar(groups.mean().index, groups.mean(), groups.sem(), fmt="ko", markersize=3, linewidth=0.8)
    ax.axvline(line, color="grey", linestyle="--", linewidth=0.8)


with print_style():
    figure = Figure((WIDTH * 1.25, 2.9), layout="constrained")
    scan, smooth, sharp = figure.subplots(1, 3, width_ratios=[1.6, 1, 1])
    runs, lines = rows("figure1_runs", MIXED), rows("boundaries", MIXED)["r"]
    first = runs[runs["seed"] == runs["seed"].min()]
    for phase, (colour, marker) in PHASES.items():
        some = first[first["phase"] == phase]
        scan.plot(some["r"], some["stage"], marker, color=colour, markersize=3, label=phase)
    for line in lines:
        scan.axvline(line, color="grey", linestyle="--", linewidth=0.8)
    sizes = first.groupby("stage")["size"].first()
    scan.set_yticks(list(sizes.index), [f"stage {stage}\n$L$ = {size}" for stage, size in sizes.items()])
    scan.set_ylim(3.7, 0.6)
    scan.legend(ncols=3, loc="lower left", frameon=False, columnspacing=0.5, handletextpad=0)

    mean_near(smooth, runs.assign(rho_d=1 - runs["rho_c"]), "rho_d", lines.iloc[1], 0.9)
    smooth.set_ylabel(r"settled share of defectors $\rho_D$")
    fronts = rows("figure1_runs", SHARP).query("stage == stage.max()")
    mean_near(sharp, fronts, "front_velocity", rows("boundaries", SHARP)["r"].iloc[0], 0.1)
    sharp.axhline(0, color="black", linewidth=0.5)
    sharp.set_ylabel("front velocity (sites per round)")

    titles = (
        "(a) a scan's values and their phases, $\\Delta$ = 0.2",
        "(b) continuous, $\\Delta$ = 0.2",
        "(c) discontinuous, $\\Delta$ = 2",
    )
    for ax, title in zip(figure.axes, titles, strict=True):
        ax.set(xlabel="synergy factor $r$")
        ax.set_title(title, loc="left")
    figure.supxlabel(r"$\alpha$ = 0.5. Dashed: the lines found. Bars: one standard error over seeds.", fontsize="small")
    figure.savefig(Path(__file__).with_name("methods.png"), dpi=150)
