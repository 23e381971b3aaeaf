"""`spatialpgg.means`: the table of `curves` for runs that `simulate` has returned."""

from collections.abc import Iterable
from typing import Any

import pandas as pd
import xarray as xr

from spatialpgg.analysis.cycles import may_hide_a_cycle
from spatialpgg.analysis.observable_means import final_means
from spatialpgg.errors import Refusal
from spatialpgg.games.key_types import ObservableName, default_from
from spatialpgg.games.keys import OfGame
from spatialpgg.games.observable_formulas import check_payoffs_are_held, check_window
from spatialpgg.games.registry import game_of
from spatialpgg.inputs.validation import checked
from spatialpgg.inputs.values import Round, Several
from spatialpgg.model.run import sample_times


class MeansRequest(OfGame):
    observable: Several[ObservableName] = default_from(lambda game: list(game.shown_by_default))
    average_from: Round | None = None


def means(
    runs: xr.Dataset, observable: str | Iterable[str] | None = None, *, average_from: int | None = None
) -> pd.DataFrame:
    """Return the mean over seeds, with its standard error, for each point of the runs and each observable.

    Args:
        runs: What `simulate` returned, or a selection of its parameters and seeds.
        observable: Names, or formulas such as "C + D" or "N * var(C)"; by default those that `curves` shows.
        average_from: Each run gives its mean from this round to its last. Without it, a run gives its settled mean,
            or its last value if it still drifts.
    """
    _check_are_whole(runs)
    game = game_of(runs.attrs)
    optional = {"observable": observable, "average_from": average_from}
    typed = {name: value for name, value in optional.items() if value is not None}
    request = checked(MeansRequest, typed, context=game)
    check_payoffs_are_held(game, request.observable, runs.data_vars)
    if request.average_from is not None:
        try:
            check_window(game, runs.attrs, request.observable, request.average_from, runs.attrs["rounds"])
        except ValueError as error:
            raise Refusal(str(error)) from None
    return final_means(game, [runs], request.observable, request.average_from)


def _check_are_whole(runs: Any) -> None:
    """A selection may drop points and seeds, but no rounds, strategies or variables."""
    if not isinstance(runs, xr.Dataset) or "rounds" not in runs.attrs or "final_state" not in runs:
        raise Refusal("runs: should be what simulate returned, or a selection of its parameters and seeds")
    if runs.sizes.get("time") != len(sample_times(runs.attrs["rounds"])):
        raise Refusal("runs: should hold all their rounds; to leave out the early ones, give average_from")
    if "species" in runs.coords and runs["species"].size != len(game_of(runs.attrs).strategies):
        raise Refusal("runs: should hold all their species; name the ones you want in observable")
    if runs["final_state"].size == 0:
        raise Refusal("runs: the selection holds none")
    if may_hide_a_cycle(runs):
        raise Refusal("runs: their recorded rounds could miss a cycle; simulate them with mean_of_all_rounds=True")
