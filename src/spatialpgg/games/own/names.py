"""The names that a user's game may give to its strategies, parameters and traits.

The functions `checked_...` hold for every game. The functions `check_new_...` hold today's lists and limits, which are
only for a game that a user gives. A stored game is never put to them, so that a new key locks nobody out of a result.
"""

import keyword
from collections.abc import Collection, Mapping
from typing import Any

from spatialpgg.games.formulas.parsing import FUNCTIONS, GROUP_SIZE
from spatialpgg.inputs.parsing import plain_letters
from spatialpgg.model.description import UNRESOLVED

FEWEST_STRATEGIES, MOST_STRATEGIES = 2, 8  # all that the engines can play, so also for a stored game
MOST_PARAMETERS, MOST_LETTERS = 24, 24

# A parameter becomes a keyword, a key of a study, a coordinate and a column, so it cannot be named as one of those.
# tests/games/test_formulas.py compares this list with them.
TAKEN = frozenset(
    """
    game lattice rule noise mutation start size rounds seed seeds snapshots engine reading punishment cores progress
    name kind caption target cases observable against scale scan line method reach points table stepped panels inset
    marks marks_label compared_with rows frames x_axis y_axis across up colour of palette ax colorbar trait
    range limits axis stages step most_rounds numbers at tolerance published measured difference
    time species density strategy snapshot x y z site basis degree edges edge end bonds columns extinct absorbed
    final_state initial_state title source history parameters inputs libraries commit modified dynamics digest created
    generator format_version code_digest record_digest rules
    mean error drifting survivors count share low high value position exponent amplitude extrapolated why below above
    order evidence unresolved shift time_shift window_shift size_shift shift_from_size fraction phase phase_halfway
    verdict burn_in correlation_time front_life front_velocity front_widening stage file settled last round side run row
    guess known cell place variance winner nature below_nature above_nature doubt richer claim distance conversion
    self cls copy json dict schema schema_json validate construct from_orm parse_file parse_obj parse_raw
    update_forward_refs settings conditions simulations measure chart draw_panel panel_keys make_table make_figure
    table_job figure_job table_name check_among on_page values_of for_game game_keys check_keys rows_at check_request
    study graph graph_file graph_files start_name early late keys
    """.split()  # noqa: SIM905
)
TAKEN_BEGINNINGS, TAKEN_ENDS = ("rho_", "mean_", "final_", "columns_", "share_", "model_"), ("_error",)
IN_CAPITALS = frozenset(
    """
    GAME TABLES WITH_TABLES FIGURES WITH_FIGURES REPORTED CAPTIONS SECTION HAS_VERDICTS TAKES_WHAT_IS_BUILT
    SWEEPS PLAYS OF_ANY_GAME Conventions Config GROUP_SIZE
    """.split()  # noqa: SIM905
)


def as_mapping(typed: Any) -> Any:
    """A pandas Series stands for its labels with their values. One that repeats a label is left to be refused."""
    is_series = getattr(typed, "ndim", None) == 1 and hasattr(typed, "items")
    return dict(typed.items()) if is_series and typed.index.is_unique else typed


def checked_names(typed: Collection[Any], what: str, others: Collection[str] = ()) -> list[str]:
    """`what` is "strategy", "parameter" or "trait". Raises a ValueError that begins with the name."""
    names: list[str] = []
    for each in typed:
        name = plain_letters(str(each).strip())
        if not name.isidentifier() or name.startswith("_"):
            raise ValueError(f"{name[:60]}: should be a letter, and then letters, digits or _")
        if name in (*names, *others):
            raise ValueError(f"{name[:60]}: names two things; give the {what} another name")
        names.append(name)
    return names


def checked_strategies(typed: Collection[Any]) -> tuple[str, ...]:
    if not FEWEST_STRATEGIES <= len(typed) <= MOST_STRATEGIES:
        raise ValueError(f"a game has {FEWEST_STRATEGIES} to {MOST_STRATEGIES} strategies (got {len(typed)})")
    return tuple(checked_names(typed, "strategy"))


def checked_parameters(typed: Any, others: Collection[str]) -> dict[str, float]:
    """With their defaults, sorted by name, so that the order in which they were typed changes nothing."""
    from spatialpgg.inputs import values  # pydantic is slow to load, and most of the paper's jobs do without
    from spatialpgg.inputs.validation import checked

    typed = as_mapping(typed)
    if not isinstance(typed, Mapping):
        raise ValueError("parameters: should be names with their defaults, as in {r: 3.5, cost: 0.1}")
    try:
        defaults = dict(zip(checked_names(typed, "parameter", others), typed.values(), strict=True))
        return dict(sorted(checked(values.StoredDefaults, defaults).root.items()))
    except ValueError as error:
        raise ValueError(f"parameters.{error}") from None


def check_new_strategies(strategies: Collection[str], traits: Collection[str] = ()) -> None:
    """A strategy's name stands for its share, and is part of the names of columns. Neither may hide another."""
    hidden = {"bonds", *(f"mean_{trait}" for trait in traits)}
    for name in strategies:
        hidden |= {f"rho_{name}", f"{name}_error", f"{name}_settled"}
        if len(strategies) > 2:
            hidden.add(f"not_{name}")
    check_new_names(strategies, "strategy", hidden)


def check_new_parameters(defaults: Mapping[str, float], taken: Collection[str] = ()) -> None:
    from spatialpgg.inputs import values
    from spatialpgg.inputs.validation import checked

    if len(defaults) > MOST_PARAMETERS:
        raise ValueError(f"parameters: a game has at most {MOST_PARAMETERS}")
    try:
        check_new_names(defaults, "parameter", taken)
        checked(values.Defaults, defaults)
    except ValueError as error:
        raise ValueError(f"parameters.{error}") from None


def check_new_names(names: Collection[str], what: str, taken: Collection[str] = ()) -> None:
    """Raises a ValueError that begins with the name."""
    for name in names:
        if len(name) > MOST_LETTERS:
            raise ValueError(f"{name[:60]}: should have at most {MOST_LETTERS} letters")
        if keyword.iskeyword(name) or name in (*FUNCTIONS, GROUP_SIZE, UNRESOLVED):
            raise ValueError(f"{name}: is a keyword of formulas; give the {what} another name")
        if name in taken or (what != "strategy" and _is_taken(name)):
            raise ValueError(f"{name}: is a keyword, key or column of spatialpgg itself; give the {what} another name")


def _is_taken(name: str) -> bool:
    return name in TAKEN | IN_CAPITALS or name.startswith(TAKEN_BEGINNINGS) or name.endswith(TAKEN_ENDS)
