"""The plots of runs that `spatialpgg.plot` offers. Each draws on `ax`, or on a new one, and returns it.

They take any selection from what `simulate` returned, and leave fonts and sizes to your own matplotlib settings.
`palette` is "paper" or "colorblind".
"""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from spatialpgg.analysis.formula_values import values_in_time
from spatialpgg.errors import Refusal
from spatialpgg.games.observable_formulas import (
    check_in_time,
    check_payoffs_are_held,
    observable_formula,
    spelled_observable,
)
from spatialpgg.games.registry import game_of
from spatialpgg.inputs.parsing import plain_letters
from spatialpgg.model.game import Game
from spatialpgg.plot.arguments import as_dataset, check_choice, given_or_new, needing
from spatialpgg.plot.painter import Painter
from spatialpgg.plot.selected_lattice import selected_lattice
from spatialpgg.plot.series import draw_runs, draw_shares
from spatialpgg.plot.style import coloured


def time_series(
    runs: xr.Dataset | xr.DataArray, observable: str | None = None, *, ax: Axes | None = None, palette: str = "paper"
) -> Axes:
    """An observable or a formula of them against the round, for each run that `simulate` returned, or a selection.

    By default it is the share of cooperators, or the only observable that was selected; of one run of your own game,
    the share of each strategy. One that alternates between odd and even rounds is drawn as the mean of the two, and
    the axis says so.
    """
    runs = as_dataset("runs", runs)
    game = game_of(runs.attrs)
    if not observable and _is_one_run_with_all_shares(game, runs):
        with coloured(palette):
            ax = given_or_new(ax)
            draw_shares(ax, runs if "time" in runs.dims else runs.expand_dims("time"))
        ax.legend(frameon=False)
        return ax

    observable = _observable_meant(game, runs, observable)
    check_payoffs_are_held(game, [observable], runs.data_vars)
    one_sample = runs.isel({dim: 0 for dim in runs.dims if dim != "species"})
    with needing("runs", observable):
        values_in_time(game, one_sample, observable_formula(game, observable))
    with coloured(palette):
        ax = given_or_new(ax)
        draw_runs(ax, runs, observable)
    return ax


def lattice(
    run: xr.Dataset | xr.DataArray,
    snapshot: int | None = None,
    *,
    ax: Axes | None = None,
    palette: str = "paper",
    colorbar: bool = True,
    trait: str | None = None,
) -> Axes:
    """The lattice of one run at the round `snapshot`; by default the last snapshot selected, or else the last round.

    `trait` colours the sites by that trait in place of their strategy: `activity`, or one of a game in Python.
    """
    run = as_dataset("run", run)
    if trait is not None:
        trait = plain_letters(trait)
        check_choice("trait", trait, list(game_of(run.attrs).traits))
    selected = selected_lattice(run, snapshot, trait)
    painter = Painter(selected.run, [selected.cells], trait, palette)
    ax = given_or_new(ax)
    painter.draw(ax, selected.cells)
    ax.set_xlabel(selected.when)
    if colorbar:
        painter.label(ax.figure.colorbar(painter.scale, ax=ax))
    return ax


def _has_densities(game: Game, runs: xr.Dataset) -> bool:
    """Whether the shares of the strategies are one variable, over `species`."""
    return "density" in game.series_held and "density" in runs


def _is_one_run_with_all_shares(game: Game, runs: xr.Dataset) -> bool:
    if not _has_densities(game, runs):
        return False
    is_one_run = set(runs["density"].dims) <= {"time", "species"}
    return is_one_run and runs["species"].size == len(game.strategies)


def _with_course_in_time(game: Game, typed: str) -> str:
    try:
        spelling = spelled_observable(game, typed)
    except ValueError as error:
        raise Refusal(f"observable: {error} (got {typed})") from None
    try:
        check_in_time(game, [spelling])
    except ValueError as error:
        raise Refusal(f"{error}; spatialpgg.means gives it") from None
    return spelling


def _observable_meant(game: Game, runs: xr.Dataset, typed: str | None) -> str:
    if typed:
        return _with_course_in_time(game, typed)
    if _has_densities(game, runs):
        held = [f"rho_{name}" for name in np.ravel(runs["species"])]
    else:
        held = [name for name in (*game.stored, *game.payoffs) if name in runs]
    return held[0] if len(held) == 1 else game.sides.share
