"""The names that a user's game may give to its strategies, parameters and traits."""

import keyword
import unicodedata
from collections.abc import Collection, Mapping
from typing import Any

from spatialpgg.model.formulas import FUNCTIONS, GROUP_SIZE

FEWEST_STRATEGIES, MOST_STRATEGIES = 2, 8
MOST_PARAMETERS, MOST_LETTERS = 24, 24
UNRESOLVED = "unresolved"  # in place of a phase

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
    table_job figure_job table_name check_among on_page values_of for_game game_keys check_keys rows_at
    """.split()  # noqa: SIM905
)
TAKEN_BEGINNINGS, TAKEN_ENDS = ("rho_", "mean_", "final_", "columns_", "share_", "model_"), ("_error",)
IN_CAPITALS = frozenset(
    """
    GAME TABLES WITH_TABLES FIGURES WITH_FIGURES REPORTED CAPTIONS SECTION HAS_VERDICTS TAKES_WHAT_IS_BUILT
    SWEEPS PLAYS OF_ANY_GAME Conventions
    """.split()  # noqa: SIM905
)


def checked_names(typed: Collection[Any], what: str, others: Collection[str] = ()) -> list[str]:
    """`what` is "strategy", "parameter" or "trait". Raises a ValueError that begins with the name."""
    names: list[str] = []
    for each in typed:
        name = unicodedata.normalize("NFKC", str(each).strip())  # as Python's parser does
        if not name.isidentifier() or name.startswith("_") or len(name) > MOST_LETTERS:
            problem = f"should be a letter, and then letters, digits or _, at most {MOST_LETTERS} in all"
        elif keyword.iskeyword(name) or name in (*FUNCTIONS, GROUP_SIZE, UNRESOLVED):
            problem = f"is a keyword of formulas; give the {what} another name"
        elif name in (*names, *others):
            problem = f"names two things; give the {what} another name"
        elif what != "strategy" and _is_taken(name):
            problem = f"is a keyword, key or column of spatialpgg itself; give the {what} another name"
        else:
            names.append(name)
            continue
        raise ValueError(f"{name[:60]}: {problem}")
    return names


def _is_taken(name: str) -> bool:
    return name in TAKEN | IN_CAPITALS or name.startswith(TAKEN_BEGINNINGS) or name.endswith(TAKEN_ENDS)


def checked_strategies(typed: Collection[Any]) -> tuple[str, ...]:
    if not FEWEST_STRATEGIES <= len(typed) <= MOST_STRATEGIES:
        raise ValueError(f"a game has {FEWEST_STRATEGIES} to {MOST_STRATEGIES} strategies (got {len(typed)})")
    return tuple(checked_names(typed, "strategy"))


def checked_parameters(typed: Any, others: Collection[str]) -> dict[str, float]:
    """With their defaults, sorted by name, so that the order in which they were typed changes nothing."""
    from spatialpgg.inputs import values  # pydantic is slow to load, and most of the paper's jobs do without

    if not isinstance(typed, Mapping):
        raise ValueError("parameters: should be names with their defaults, as in {r: 3.5, cost: 0.1}")
    if len(typed) > MOST_PARAMETERS:
        raise ValueError(f"parameters: a game has at most {MOST_PARAMETERS}")
    try:
        defaults = dict(zip(checked_names(typed, "parameter", others), typed.values(), strict=True))
        return dict(sorted(values.checked(values.Defaults, defaults).root.items()))
    except ValueError as error:
        raise ValueError(f"parameters.{error}") from None
