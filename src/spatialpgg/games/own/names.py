"""The names that a user's game may give to its strategies, parameters and traits.

The functions `checked_...` hold for every game. The functions `check_new_...` hold today's lists and limits, which are
only for a game that a user gives. A stored game is never put to them, so that a new key locks nobody out of a result.

A name is refused here only if it clashes in every run. One that clashes with a key or a column of some kind of product
is refused by that kind, in a study that has it; see `Product.reserved_names`.
"""

import keyword
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from spatialpgg.games.formulas.parsing import FUNCTIONS, GROUP_SIZE
from spatialpgg.games.own.description import OF_THE_UPDATE, measurements
from spatialpgg.inputs.parsing import plain_letters
from spatialpgg.model.description import UNRESOLVED

# All that the engines can play, so also for a stored game
FEWEST_STRATEGIES = 2
MOST_STRATEGIES = 8

MOST_PARAMETERS = 24
MOST_LETTERS = 24

# tests/study/test_reserved_names.py holds these lists against the signature, a run file and the table.
KEYWORDS_OF_SIMULATE = (
    *("game", "lattice", "rule", "noise", "mutation", "punishment", "reading"),
    *("size", "rounds", "seed", "start", "snapshots", "engine", "mean_of_all_rounds", "cores", "progress"),
)
RUN_VARIABLES = (  # with the coordinates and the dimensions
    *("density", "columns", "bonds", "extinct", "absorbed", "strategy", "initial_state", "final_state"),
    *("time", "snapshot", "species", "seed", "x", "y", "z", "basis", "site", "degree", "edges", "edge", "end"),
)
OUTCOME_COLUMNS = (  # beside those that are named after a share
    *("survivors", "phase", "phase_halfway", "verdict", "burn_in", "correlation_time"),
    *("front_life", "front_velocity", "front_widening"),
)
OUTCOME_ENDINGS = ("error", "early", "late", "last")  # of the columns that are named after a share

Traits = Mapping[str, np.ndarray]
Reserved = Mapping[str, str]  # names, each with what it is already, as in "a keyword of simulate"


def as_mapping(typed: Any) -> Any:
    """Return a pandas Series as its labels with their values. One that repeats a label is left to be refused."""
    is_series = getattr(typed, "ndim", None) == 1 and hasattr(typed, "items")
    if is_series and typed.index.is_unique:
        return dict(typed.items())
    return typed


def checked_names(typed: Collection[Any], what: str, others: Collection[str] = ()) -> list[str]:
    """Return the names in their one spelling. They must differ from each other, and from the `others`.

    `what` is "strategy", "parameter" or "trait". Raises a ValueError that begins with the name.
    """
    names: list[str] = []
    for each in typed:
        name = plain_letters(str(each).strip())
        if not name.isidentifier() or name.startswith("_"):
            raise ValueError(f"{name[:60]}: should be a letter, and then letters, digits or _")
        if name in names or name in others:
            raise ValueError(f"{name[:60]}: names two things; give the {what} another name")
        names.append(name)
    return names


def checked_strategies(typed: Collection[Any]) -> tuple[str, ...]:
    if not FEWEST_STRATEGIES <= len(typed) <= MOST_STRATEGIES:
        raise ValueError(f"a game has {FEWEST_STRATEGIES} to {MOST_STRATEGIES} strategies (got {len(typed)})")
    return tuple(checked_names(typed, "strategy"))


def checked_parameters(typed: Any, others: Collection[str]) -> dict[str, float]:
    """Return them with their defaults, sorted by name, so that the order in which they were typed changes nothing."""
    from spatialpgg.inputs import validation, values  # pydantic is slow to load, and most jobs do without

    typed = as_mapping(typed)
    if not isinstance(typed, Mapping):
        raise ValueError("parameters: should be names with their defaults, as in {r: 3.5, cost: 0.1}")
    try:
        names = checked_names(typed, "parameter", others)
        typed_defaults = dict(zip(names, typed.values(), strict=True))
        defaults = validation.checked(values.StoredDefaults, typed_defaults).root
    except ValueError as error:
        raise ValueError(f"parameters.{error}") from None
    return dict(sorted(defaults.items()))


def check_new_strategies(strategies: Collection[str], traits: Collection[str] = ()) -> None:
    """A strategy's name stands for its share, and is part of the names of columns. Neither may hide another."""
    reserved = {UNRESOLVED: "what a diagram calls a phase that it cannot tell", "bonds": "an observable"}
    for trait in traits:
        reserved[f"mean_{trait}"] = f"the observable for the trait {trait}"
    for name in strategies:
        reserved[f"rho_{name}"] = f"the observable for the share of {name}"
        for ending in ("error", "settled"):
            reserved[f"{name}_{ending}"] = f"part of the column rho_{name}_{ending}"
        if len(strategies) > 2:
            reserved[f"not_{name}"] = f"part of the observable rho_not_{name}"
    _check_new_names(strategies, "strategy", reserved)


def check_new_parameters(
    defaults: Mapping[str, float], strategies: Sequence[str], traits: Traits, of_rules: Reserved
) -> None:
    """A parameter is a keyword, a coordinate of run files and a column. `of_rules` is what Python rules reserve."""
    from spatialpgg.inputs import validation, values

    if len(defaults) > MOST_PARAMETERS:
        raise ValueError(f"parameters: a game has at most {MOST_PARAMETERS}")
    reserved = {
        "self": "a keyword that the methods of pandas and xarray cannot take",
        **{f"{name}_error": f"what a table calls the error of {name}" for name in (*defaults, *KEYWORDS_OF_SIMULATE)},
        "time_error": "what a table calls the error of time",
        **dict.fromkeys(_outcome_columns(strategies), "a column of the table of how each run ended"),
        **_in_run_files(strategies, traits),
        **of_rules,
        **dict.fromkeys(KEYWORDS_OF_SIMULATE, "a keyword of simulate"),
    }
    try:
        _check_new_names(defaults, "parameter", reserved)
        validation.checked(values.Defaults, defaults)
    except ValueError as error:
        raise ValueError(f"parameters.{error}") from None


def check_new_traits(traits: Traits, strategies: Sequence[str], of_rules: Reserved) -> None:
    """A trait is a variable of run files, and its name stands for its mean. `of_rules` is what Python rules reserve."""
    reserved = {
        "state": "part of final_state, a variable of run files",
        **dict.fromkeys(OF_THE_UPDATE, "a parameter of the update"),
        **_in_run_files(strategies, traits),
        **of_rules,
    }
    try:
        _check_new_names(traits, "trait", reserved)
    except ValueError as error:
        raise ValueError(f"traits.{error}") from None


def _in_run_files(strategies: Sequence[str], traits: Traits) -> dict[str, str]:
    """Return the names of all that a run of this game holds or gives, beside its parameters and its traits."""
    observables = measurements(strategies, traits)["observables"]
    variables = [*RUN_VARIABLES, *(f"final_{trait}" for trait in traits)]
    return dict.fromkeys(observables, "an observable of this game") | dict.fromkeys(
        variables, "a variable of run files"
    )


def _outcome_columns(strategies: Sequence[str]) -> list[str]:
    columns = list(OUTCOME_COLUMNS)
    for share in measurements(strategies, {})["means"]:
        columns += [f"{share}_{ending}" for ending in OUTCOME_ENDINGS]
    return columns


def _check_new_names(names: Collection[str], what: str, reserved: Reserved) -> None:
    """Raises a ValueError that begins with the name."""
    for name in names:
        if len(name) > MOST_LETTERS:
            raise ValueError(f"{name[:60]}: should have at most {MOST_LETTERS} letters")
        if keyword.iskeyword(name) or name in FUNCTIONS or name == GROUP_SIZE:
            raise ValueError(f"{name}: is a keyword of formulas; give the {what} another name")
        if name in reserved:
            raise ValueError(f"{name}: is {reserved[name]}; give the {what} another name")
