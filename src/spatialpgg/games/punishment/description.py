"""The parameters, observables and starts of the paper's game.

The meanings of its parameters and observables stand in run files, where `replay` compares them.
"""

from typing import TYPE_CHECKING

import numpy as np

from spatialpgg.games.punishment.parameters import DECAYS, NOISE, READINGS, WITNESSES
from spatialpgg.model.description import Mean, Observable, Option, Parameter, Sawtooth, Sides, Strategy
from spatialpgg.model.start_names import StartShape

if TYPE_CHECKING:
    import xarray as xr


def _mixed_columns(run: "xr.Dataset") -> np.ndarray:
    return (1 - run["columns_c"].data - run["columns_d"].data) * run.attrs["size"]


PARAMETERS = {
    "r": Parameter(
        "$r$",
        "synergy factor",
        "synergy factor",
        scan_range=(1.0, 6.0),
        other_names=("synergy",),
        helps=1,
        has_flag=True,
    ),
    "alpha": Parameter(
        r"$\alpha$", "cost", "cost of punishing, per unit of fine", other_names=("α", "cost"), helps=-1, has_flag=True
    ),
    "delta": Parameter(
        r"$\Delta$",
        "fine",
        "fine, per unit of punishing activity",
        other_names=("δ", "∆", "fine"),
        helps=1,
        has_flag=True,
    ),
    "noise": Parameter("$K$", "noise", "noise K of imitation", NOISE, other_names=("k", "temperature"), has_flag=True),
}
PAYOFFS = {
    "payoff": Observable("mean payoff", "mean payoff of all players", earners=("D", "C", "P")),
    "payoff_c": Observable("mean payoff of cooperators", "mean payoff of cooperators of any kind", earners=("C", "P")),
    "payoff_d": Observable("mean payoff of defectors", "mean payoff of defectors", earners=("D",)),
    "payoff_punishers": Observable("mean payoff of punishers", "mean payoff of punishers", earners=("P",)),
    "payoff_plain": Observable("mean payoff of plain cooperators", "mean payoff of plain cooperators", earners=("C",)),
}
OBSERVABLES = {  # those of a run file are in the order of `Census`
    "rho_c": Observable(r"share of cooperators $\rho_C$", "share of sites with a cooperator of any kind"),
    "rho_d": Observable(r"share of defectors $\rho_D$", derive=lambda run: 1 - run["rho_c"].data),
    "rho_punishers": Observable(r"share of punishers $\rho_P$", "share of sites with punishing activity above 0"),
    "rho_plain": Observable(
        "share of plain cooperators", "", lambda run: run["rho_c"].data - run["rho_punishers"].data
    ),
    "mean_activity": Observable(r"punishing activity $\pi$ per site", "punishing activity per site"),
    "punishment_cost": Observable("cost of punishing per site", "cost of punishing per site, in payoff"),
    "rho_bonds": Observable("share of C-D bonds", "share of bonds that join a cooperator and a defector"),
    "roughness": Observable(
        "roughness: C-D bonds / $2L$", derive=lambda run: run["rho_bonds"].data * run.attrs["size"]
    ),
    "front_width": Observable("front width: mixed columns / 2", derive=lambda run: _mixed_columns(run) / 2),
    "columns_c": Observable("share of columns of cooperators", "share of columns in which all cooperate"),
    "columns_d": Observable("share of columns of defectors", "share of columns in which all defect"),
    **PAYOFFS,
}
TEETH = StartShape(lengths=("rows", "reach"))
STARTS = {
    "random": StartShape(shares=("D", "P")),
    "slab": StartShape(),
    "diagonal": StartShape(),
    "rough": TEETH,
    "layers": StartShape(shares=("D", "P")),
    "comb": TEETH,
    "zigzag": TEETH,
    "fringe": StartShape(lengths=("reach",)),
    "droplet": StartShape(shares=("C", "D"), one_share=True),
}
READING_FORM = f"WITNESSES/DECAY, with one of {', '.join(WITNESSES)}, and one of {', '.join(DECAYS)}"
COOPERATORS = Mean("rho_c", r"$\rho_C$", "share of cooperators of any kind")
PUNISHERS = Mean("rho_punishers", r"$\rho_P$", "share of steady punishers")
DEFECTORS = Strategy("D", 1, {"rho_c": -1}, ("extinct_defectors",))
WITHOUT_DEFECTORS = (
    "rho_c",
    "rho_d",
    "punishment_cost",
    "rho_bonds",
    "roughness",
    "front_width",
    "columns_c",
    "columns_d",
    "payoff",
    "payoff_c",
    "payoff_d",
)
OF_PUNISHERS = ("rho_punishers", "mean_activity", "punishment_cost")

PUNISHMENT = Option("punishment", ("adaptive", "steady"), "the model", other_names=("model",), is_compared=True)
READING = Option("reading", READINGS, "who raises the punishing activity, and when it decays", READING_FORM)
SIDES = Sides(
    defectors="D",
    share="rho_c",
    defectors_share="rho_d",
    bonds="rho_bonds",
    pure_columns=("columns_c", "columns_d"),
    others_in_words="cooperators",
    defectors_in_words="defectors",
)
DECAY_SAWTOOTH = Sawtooth(
    (*OF_PUNISHERS, "rho_plain", *PAYOFFS),
    (r"even round: $\pi$ has just decayed", r"odd round: $\pi$ has yet to decay"),
    lambda options: not options.get("reading", "").endswith("every_round"),
)
