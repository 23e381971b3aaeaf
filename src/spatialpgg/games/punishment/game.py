"""The paper's game, with adaptive and with steady punishment. Its rules are in `spatialpgg.games.punishment.reference`.

The meanings of its parameters and observables stand in run files, where `replay` compares them.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from spatialpgg.games.punishment.parameters import DECAYS, DEFECTOR, MOST_ACTIVITY, NOISE, READINGS, WITNESSES
from spatialpgg.model.game import Game, Mean, Observable, Option, Parameter, Sawtooth, Sides, Strategy
from spatialpgg.model.start_names import Shape


def _mixed_columns(run: Any) -> np.ndarray:
    return (1 - run["columns_c"].data - run["columns_d"].data) * run.attrs["size"]


PARAMETERS = {
    "r": Parameter("$r$", "synergy factor", "synergy factor", scan_range=(1.0, 6.0), other_names=("synergy",), helps=1),
    "alpha": Parameter(r"$\alpha$", "cost", "cost of punishing, per unit of fine", other_names=("α", "cost"), helps=-1),
    "delta": Parameter(
        r"$\Delta$", "fine", "fine, per unit of punishing activity", other_names=("δ", "∆", "fine"), helps=1
    ),
    "noise": Parameter("$K$", "noise", "noise K of imitation", NOISE, positive=True, other_names=("k", "temperature")),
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
}
TEETH = Shape(lengths=("rows", "reach"))
STARTS = {
    "random": Shape(shares=("D", "P")),
    "slab": Shape(),
    "diagonal": Shape(),
    "rough": TEETH,
    "layers": Shape(shares=("D", "P")),
    "comb": TEETH,
    "zigzag": TEETH,
    "fringe": Shape(lengths=("reach",)),
    "droplet": Shape(shares=("C", "D"), one_share=True),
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
)
OF_PUNISHERS = ("rho_punishers", "mean_activity", "punishment_cost")

ADAPTIVE = Game(
    title="adaptive punishment",
    parameters=PARAMETERS,
    variant=Option("punishment", ("adaptive", "steady"), "the model", other_names=("model",)),
    options=(Option("reading", READINGS, "who raises the punishing activity, and when it decays", READING_FORM),),
    plane=("r", "delta"),
    starts=STARTS,
    observables=OBSERVABLES,
    means={"rho_c": COOPERATORS, "rho_p": PUNISHERS._replace(observable=None)},
    strategies={
        "C": Strategy("C", 0, {"rho_c": 1}, ("extinct_plain_cooperators", "extinct_punishers")),
        "D": DEFECTORS,
    },
    sides=Sides("D", "rho_c", "rho_d", "rho_bonds", ("columns_c", "columns_d")),
    players={
        "D": ("rho_d", "defectors"),
        "C": ("rho_plain", r"cooperators, $\pi$ = 0"),
        "P": ("rho_punishers", r"cooperators, $\pi$ > 0"),
    },
    trait=r"punishing activity $\pi$",
    highest_cell=MOST_ACTIVITY,
    snapshot=lambda run, at: np.where(run["strategy"].sel(snapshot=at), run["activity"].sel(snapshot=at), DEFECTOR),
    cells={"C": 0, "D": DEFECTOR},
    fixed_without={"D": WITHOUT_DEFECTORS},
    sawtooth=Sawtooth(
        (*OF_PUNISHERS, "rho_plain"),
        (r"even round: $\pi$ has just decayed", r"odd round: $\pi$ has yet to decay"),
        lambda options: not options.get("reading", "").endswith("every_round"),
    ),
)
STEADY = replace(
    ADAPTIVE,
    title="steady punishment",
    means={"rho_c": COOPERATORS, "rho_p": PUNISHERS},
    strategies={
        "C": Strategy("C", 0, {"rho_c": 1, "rho_p": -1}, ("extinct_plain_cooperators",)),
        "P": Strategy("C", 0, {"rho_p": 1}, ("extinct_punishers",)),
        "D": DEFECTORS,
    },
    players={**ADAPTIVE.players, "C": ("rho_plain", "plain cooperators"), "P": ("rho_punishers", "punishers")},
    highest_cell=1,
    cells={"C": 0, "P": 1, "D": DEFECTOR},
    ignored=("reading",),
    fixed_without={"D": WITHOUT_DEFECTORS, "P": OF_PUNISHERS, "C": ("rho_plain",)},
    sawtooth=None,
)
