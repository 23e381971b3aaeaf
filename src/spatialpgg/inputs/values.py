"""The values that users give, as pydantic types with their limits. The API, the command line and studies share them."""

from collections import Counter
from collections.abc import Mapping
from typing import Annotated, Any, Literal, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field, RootModel

from spatialpgg.inputs import parsing

MOST_ROUNDS = 10**9
MOST_RUNS = parsing.MOST_IN_LIST  # in one call
MOST_SEEDS = 10_000  # that each get a file
MOST_SEEDS_IN_BLOCKS = 10_000_000
MOST_VALUE = 1e6  # of any number that is not whole
LEAST_POSITIVE = 1e-30  # a K far below this is 0 as a 32-bit float


def check_snapshots(snapshots: list[int], rounds: int) -> None:
    """Refuse a snapshot after the last round. `snapshots` are in rising order."""
    if snapshots and snapshots[-1] > rounds:
        raise ValueError(f"snapshots: round {snapshots[-1]} comes after the last round, {rounds}")


def one_of(*words: str) -> Any:
    """Return the type of one of these words, typed in any letter case."""
    return Annotated[Literal[words], BeforeValidator(lambda typed: parsing.named(typed, words))]


def is_several(typed: Any) -> bool:
    """Whether what was typed is a grid, or a list of more than one value."""
    return isinstance(typed, Mapping) or (isinstance(typed, list) and len(typed) > 1)


def _not_tiny(value: float) -> float:
    if value < LEAST_POSITIVE:
        raise ValueError(f"should be at least {LEAST_POSITIVE}")
    return value


def _without_minus_zero(value: float) -> float:
    return value + 0.0


def _distinct(values: list) -> list:
    for value, count in Counter(values).items():
        if count > 1:
            raise ValueError(f"holds {value} twice")
    return values


def _sorted_once_each(values: list) -> list:
    return sorted(set(values))


def _whole_number_as_text(typed: Any) -> Any:
    return str(typed) if type(typed) is int else typed


def _mapping_as_list(typed: Any) -> Any:
    return [typed] if isinstance(typed, Mapping) else typed


# How a value may be typed. Each goes into an Annotated type, after its limits.
WORD = BeforeValidator(parsing.word)
NUMBER = BeforeValidator(parsing.number)
WHOLE = BeforeValidator(parsing.whole)
LISTED = BeforeValidator(parsing.listed)
WHOLE_GRID = BeforeValidator(parsing.whole_grid)
ONE_OR_MORE = BeforeValidator(_mapping_as_list)  # for a list of models, such as panels or rows
NO_MINUS_ZERO = AfterValidator(_without_minus_zero)

# Numbers
Number = Annotated[float, Field(ge=0, le=MOST_VALUE, allow_inf_nan=False), NUMBER, NO_MINUS_ZERO]
Positive = Annotated[float, Field(gt=0, le=MOST_VALUE, allow_inf_nan=False), NUMBER, AfterValidator(_not_tiny)]
Signed = Annotated[float, Field(ge=-MOST_VALUE, le=MOST_VALUE, allow_inf_nan=False), NUMBER, NO_MINUS_ZERO]
Finite = Annotated[float, Field(allow_inf_nan=False), NUMBER, NO_MINUS_ZERO]

# Whole numbers
Round = Annotated[int, Field(ge=0, le=MOST_ROUNDS), WHOLE]
Rounds = Annotated[int, Field(ge=1, le=MOST_ROUNDS), WHOLE]  # of a run that has to be played at all
Seed = Annotated[int, Field(ge=0, le=2**63 - 1), WHOLE]
Seeds = Annotated[int, Field(ge=1, le=MOST_SEEDS), WHOLE]  # how many
ManySeeds = Annotated[int, Field(ge=1, le=MOST_SEEDS_IN_BLOCKS), WHOLE]

# Of a study, a product or a file
Name = Annotated[str, BeforeValidator(_whole_number_as_text), AfterValidator(parsing.name)]

# Where runs are played
Device = Annotated[Literal["cpu", "gpu"], WORD]

# Lists, which may be typed as one value or as a grid
Item = TypeVar("Item")
Several = Annotated[list[Item], Field(min_length=1, max_length=MOST_RUNS), LISTED, AfterValidator(_distinct)]
Snapshots = Annotated[list[Round], LISTED, WHOLE_GRID, AfterValidator(_sorted_once_each)]

# The defaults of a game's parameters. Today's limit is not applied to a stored game.
Defaults = RootModel[dict[str, Signed]]
StoredDefaults = RootModel[dict[str, Finite]]
