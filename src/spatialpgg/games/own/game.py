"""The description of a game of one's own, be it formulas or a Python file."""

import json
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from spatialpgg.games.formulas.definition import RULES, FormulaGame
from spatialpgg.games.punishment.parameters import NOISE
from spatialpgg.games.rules.definition import PythonGame
from spatialpgg.model.game import Game, Mean, Observable, Option, Parameter, Sides, Strategy
from spatialpgg.model.lattices import LATTICES, sites_in_graph

Definition = FormulaGame | PythonGame
OF_THE_UPDATE = {
    "noise": Parameter("$K$", "noise", "noise K of the update", NOISE, positive=True, other_names=("k", "temperature")),
    "mutation": Parameter(
        r"$\mu$", "mutation", "chance of mutation in an attempt", 0.0, highest=1, other_names=("mu",)
    ),
}
DEFAULT_RANGE = (1.0, 6.0)  # of a scan along r, as in the paper's game
GREEK = ("alpha", "beta", "gamma", "delta", "epsilon", "eta", "theta", "kappa", "nu", "rho", "sigma", "tau", "omega")
LATTICE = Option("lattice", tuple(LATTICES), "who neighbours whom", f"one of {', '.join(LATTICES)}, or a graph's file")


@lru_cache(maxsize=64)
def definition_of(text: str) -> Definition:
    """Rebuild a game from its one spelling, without running its code, and without today's limits on a new game."""
    keys = json.loads(text)
    return PythonGame.checked(**keys) if "digest" in keys else FormulaGame.stored(**keys)


@lru_cache(maxsize=256)
def described(text: str, lattice: str = "", rule: str = "") -> Game:
    """The lattice and the rule, where there is only one of each, are named in its title."""
    definition = definition_of(text)
    names, is_formulas = definition.strategies, isinstance(definition, FormulaGame)
    imitates = isinstance(definition, FormulaGame) or definition.imitates
    defectors = "D" if "D" in names else names[0]
    others = [name for name in names if name != defectors]
    share = f"rho_{others[0]}" if len(others) == 1 else f"rho_not_{defectors}"
    parameters = {name: _parameter(name, default) for name, default in definition.parameters.items()}
    parameters |= OF_THE_UPDATE if imitates else {}

    scanned = "r" if "r" in parameters else next(iter(parameters), "")

    observables = {f"rho_{name}": Observable(f"share of {name}", derive=_of("density", name)) for name in names}
    observables.setdefault(share, Observable(f"share of all but {defectors}", derive=_without("density", defectors)))
    observables["bonds"] = Observable("share of bonds between strategies", "share of bonds that join two strategies")
    observables |= {
        f"mean_{name}": Observable(f"mean {name}", f"mean of the trait {name}") for name in definition.traits
    }
    observables |= {
        "columns_others": Observable(f"share of pure columns but of {defectors}", "", _of("columns", *others)),
        f"columns_of_{defectors}": Observable(f"share of columns of {defectors}", "", _of("columns", defectors)),
    }
    means = {name: observables[name] for name in (share, *(f"rho_{name}" for name in others))}
    strategies = {name: Strategy(others[0], 0, {f"rho_{name}": 1}, ("absorbed",)) for name in names}
    strategies[defectors] = Strategy(defectors, 1, {share: -1}, ("absorbed",))
    rules = RULES if is_formulas else ("fermi", "death_birth") if imitates else ("own",)
    where = (
        f"a graph of {sites_in_graph(lattice)} sites"
        if sites_in_graph(lattice)
        else lattice and f"the {lattice} lattice"
    )
    return Game(
        title=f"{', '.join(names[:-1])} and {names[-1]}"
        + f" on {where}" * bool(where)
        + f", rule {rule}" * (rule in RULES),
        parameters=parameters,
        variant=Option("rule", rules, "how strategies spread"),
        options=(LATTICE,),
        plane=(scanned, next((name for name in parameters if name != scanned), "")),
        starts={},
        observables=observables,
        means={
            name: Mean(name, rf"$\rho$({name[4:].replace('not_', 'not ')})", each.label) for name, each in means.items()
        },
        strategies=strategies,
        sides=Sides(defectors, share, f"rho_{defectors}", "bonds", tuple(observables)[-2:], neutral=False),  # type: ignore[arg-type]
        players={name: (f"rho_{name}", name) for name in names},
        trait="strategy",
        highest_cell=len(names) - 1,
        snapshot=lambda run, at: run["strategy"].sel(snapshot=at).to_numpy(),
        cells={name: place for place, name in enumerate(names)},
        definition=definition,
        is_on_graph=bool(sites_in_graph(lattice)),
    )


def _parameter(name: str, default: float) -> Parameter:
    symbol = rf"$\{name}$" if name in GREEK else f"${name}$" if len(name) == 1 and name.isascii() else name
    looks_in = DEFAULT_RANGE if name == "r" else None
    return Parameter(
        symbol, "", f"parameter {name} of the game", default, scan_range=looks_in, signed=True, always_named=True
    )


def _of(variable: str, *names: str) -> Callable[[Any], np.ndarray]:
    """The sum over these strategies, also from a selection that has kept only some."""

    def derive(run: Any) -> np.ndarray:
        array, held = run.variables[variable], np.ravel(run.variables["species"].data).tolist()
        if missing := [name for name in names if name not in held]:
            raise KeyError(f"the species {missing[0]}")
        if "species" not in array.dims:
            return array.data
        return array.data.take([held.index(name) for name in names], axis := array.dims.index("species")).sum(axis)

    return derive


def _without(variable: str, name: str) -> Callable[[Any], np.ndarray]:
    return lambda run: 1 - _of(variable, name)(run)
