"""The description of a game of one's own, from the names that it declares."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from spatialpgg.games.own.updating import IN_PLACE_OF_A_RULE, OWN_UPDATE, UPDATE, usual_update
from spatialpgg.model.description import Colouring, Mean, Observable, Option, Parameter, Sides, Strategy
from spatialpgg.model.graph_ensembles import in_words, kind_in
from spatialpgg.model.lattices import LATTICES, MOST_SITES, is_graph, sites_in_graph
from spatialpgg.model.mixture_names import SHAPES

if TYPE_CHECKING:
    import xarray as xr

OF_THE_UPDATE = {
    "noise": Parameter("$K$", "noise", "noise K of the update", 0.5, other_names=("k", "temperature")),
    "mutation": Parameter(
        r"$\mu$", "mutation", "chance of mutation in an attempt", 0.0, highest=1, other_names=("mu",)
    ),
}
RANGE_OF_R = (1.0, 6.0)  # of a scan, as in the paper's game
GREEK = ("alpha", "beta", "gamma", "delta", "epsilon", "eta", "theta", "kappa", "nu", "rho", "sigma", "tau", "omega")
LATTICE = Option(
    "lattice",
    tuple(LATTICES),
    "who neighbours whom",
    f"one of {', '.join(LATTICES)}, a graph's file, or an ensemble such as 'random_regular n=400 degree=4'",
)

Fields = dict[str, Any]  # of a Game
Derivation = Callable[["xr.Dataset"], np.ndarray]


def naming(text: str, names: Sequence[str], lattice: str, rule: str, update: str) -> Fields:
    """The title names the lattice, the rule and an unusual update where given. A strategy's name keeps its letters."""
    title = f"{', '.join(names[:-1])} and {names[-1]}"
    if kind_in(lattice):
        title += f" on {in_words(lattice, noun='graphs')}"
    elif sites_in_graph(lattice):
        title += f" on a graph of {sites_in_graph(lattice)} sites"
    elif lattice:
        title += f" on the {lattice} lattice"
    if rule and rule not in IN_PLACE_OF_A_RULE:
        title += f", rule {rule}"
    if update and (not rule or update != usual_update({"rule": rule})):
        title += f", {update} update"
    return {"title": title, "heading": title, "family": title, "identity": {"game": text}}


def settings(defaults: Mapping[str, float], rules: tuple[str, ...], lattice: str) -> Fields:
    parameters = {name: _parameter(name, default) for name, default in defaults.items()}
    options = [LATTICE]
    if OWN_UPDATE not in rules:
        parameters |= OF_THE_UPDATE
        if UPDATE.name not in parameters:  # a game's own parameter keeps its name
            options.append(UPDATE)
    scanned = "r" if "r" in parameters else next(iter(parameters), "")
    stepped = next((name for name in parameters if name != scanned), "")
    return {
        "parameters": parameters,
        "variant": Option("rule", rules, "how strategies spread", why_no_choice=IN_PLACE_OF_A_RULE.get(rules[0], "")),
        "options": tuple(options),
        "sizes": range(2, MOST_SITES + 1),  # that of a graph is the number of its sites
        "size_meaning": "side of the lattice, or sites of the graph",
        "start_shapes": SHAPES,
        "plane": (scanned, stepped),
        "is_plane_a_guess": True,
        "is_on_graph": is_graph(lattice),
    }


def players(names: Sequence[str], traits: Mapping[str, np.ndarray]) -> Fields:
    sides = _sides(names)
    others = [name for name in names if name != sides.defectors]
    strategies = {name: Strategy(others[0], 0, {f"rho_{name}": 1}, ("absorbed",)) for name in names}
    strategies[sides.defectors] = Strategy(sides.defectors, 1, {sides.share: -1}, ("absorbed",))
    by_colour = [sides.defectors, *others]
    return {
        "strategies": strategies,
        "sides": sides,
        "traits": traits,
        "players": {name: (f"rho_{name}", name) for name in names},
        "colouring": Colouring("strategies", {name: by_colour.index(name) for name in names}),
        "cells": {name: place for place, name in enumerate(names)},
        "cell_label": "strategy",
        "highest_cell": len(names) - 1,
    }


def payoffs(names: Sequence[str], parameters: Collection[str], traits: Collection[str]) -> dict[str, Observable]:
    """Return the mean payoffs of all and of each strategy. A name that the game itself gives wins over one of these."""
    if "payoffs" in parameters:  # which is the keyword that asks for them
        return {}
    offered = {"payoff": Observable("mean payoff", "mean payoff of all players", earners=tuple(names))}
    for name in names:
        meaning = f"mean payoff of the players {name}"
        offered[f"payoff_{name}"] = Observable(f"mean payoff of {name}", meaning, earners=(name,))
    taken = {*names, *parameters, *traits}
    return {name: observable for name, observable in offered.items() if name not in taken}


def measurements(
    names: Sequence[str], traits: Mapping[str, np.ndarray], payoffs: Mapping[str, Observable] | None = None
) -> Fields:
    sides = _sides(names)
    defectors = sides.defectors
    others = [name for name in names if name != defectors]

    observables = {f"rho_{name}": Observable(f"share of {name}", derive=_sum_of("density", [name])) for name in names}
    if sides.share not in observables:
        observables[sides.share] = Observable(f"share of all but {defectors}", derive=_share_of_all_but(defectors))
    observables["bonds"] = Observable("share of bonds between strategies", "share of bonds that join two strategies")
    for name in traits:
        observables[f"mean_{name}"] = Observable(f"mean {name}", f"mean of the trait {name}")
    of_others, of_defectors = sides.pure_columns
    observables[of_others] = Observable(f"share of pure columns but of {defectors}", "", _sum_of("columns", others))
    observables[of_defectors] = Observable(f"share of columns of {defectors}", "", _sum_of("columns", [defectors]))
    observables |= payoffs or {}

    means = {}
    for share in (sides.share, *(f"rho_{name}" for name in others)):
        who = share.removeprefix("rho_").replace("not_", "not ")
        means[share] = Mean(share, rf"$\rho$({who})", observables[share].label)

    shares = {name: f"rho_{name}" for name in names}
    return {
        "observables": observables,
        "short_names": shares | {name: f"mean_{name}" for name in traits},
        "shown_by_default": list(shares.values()) if len(names) > 2 else [sides.share],
        "series_by_species": ("density", "columns"),
        "means": means,
    }


def _sides(names: Sequence[str]) -> Sides:
    defectors = "D" if "D" in names else names[0]
    others = [name for name in names if name != defectors]
    return Sides(
        defectors=defectors,
        share=f"rho_{others[0]}" if len(others) == 1 else f"rho_not_{defectors}",
        defectors_share=f"rho_{defectors}",
        bonds="bonds",
        pure_columns=("columns_others", f"columns_of_{defectors}"),
        others_in_words=f"players other than {defectors}",
        defectors_in_words=f"players of {defectors}",
        neutral=False,
    )


def _parameter(name: str, default: float) -> Parameter:
    return Parameter(
        symbol=_symbol(name),
        label="",
        meaning=f"parameter {name} of the game",
        default=default,
        scan_range=RANGE_OF_R if name == "r" else None,
        signed=True,
        always_named=True,
    )


def _symbol(name: str) -> str:
    if name in GREEK:
        return rf"$\{name}$"
    if len(name) == 1 and name.isascii():
        return f"${name}$"
    return name


def _sum_of(variable: str, names: Sequence[str]) -> Derivation:
    """Sum a variable over these strategies, also in a selection that has kept only some of the game's."""

    def derive(run: "xr.Dataset") -> np.ndarray:
        array = run.variables[variable]
        held = np.ravel(run.variables["species"].data).tolist()
        for name in names:
            if name not in held:
                raise KeyError(f"the species {name}")
        if "species" not in array.dims:
            return array.data
        axis = array.dims.index("species")
        places = [held.index(name) for name in names]
        return array.data.take(places, axis).sum(axis)

    return derive


def _share_of_all_but(name: str) -> Derivation:
    share_of_it = _sum_of("density", [name])
    return lambda run: 1 - share_of_it(run)
