"""The table of a phase diagram's lines: in full as NetCDF, and with its main columns as CSV."""

import pandas as pd

from spatialpgg.games.registry import game_of
from spatialpgg.model.game import Game
from spatialpgg.products.phase_diagram.boundaries import OF_CONTESTS, SHIFTS, boundaries, meanings, with_shifts
from spatialpgg.store.job import Job
from spatialpgg.store.tables import as_csv, as_dataset, as_table, origin_of


def make_table(job: Job) -> None:
    """Its inputs are the outcomes of each column, after the lines of another diagram if it is compared with one."""
    axis = job.settings["axis"]
    columns = [job.read(path) for path in job.inputs]
    compared_with = columns.pop(0) if job.settings.get("compared") else None
    game = game_of(columns[0].attrs)
    lines = boundaries(game, [as_table(column) for column in columns], axis)
    if compared_with is not None:
        lines = with_shifts(game, lines, as_table(compared_with), axis)

    fixed = [name for name in game.axes if name != axis]
    dataset = as_dataset(lines, "line", meanings(game, axis) | SHIFTS | OF_CONTESTS).set_coords(fixed)
    about = {"title": "The lines of a phase diagram", "seed": job.settings["seed"], **origin_of(columns[0])}
    from_netcdf = job.write_dataset("boundaries", job.outputs[0], dataset, **about)
    from_netcdf.write("table", job.outputs[1].name, as_csv(_main_columns(game, lines, axis)))


def _main_columns(game: Game, lines: pd.DataFrame, axis: str) -> pd.DataFrame:
    """Leave out the parts of the error, the evidence, and parameters that go without saying."""
    shown = [name for name in game.axes if name != axis and _is_worth_showing(game, lines, name)]
    shown += ["below", "above", axis, f"{axis}_error", "order", "size", "rounds", "seeds", *SHIFTS, *OF_CONTESTS]
    return lines[[name for name in shown if name in lines]]


def _is_worth_showing(game: Game, lines: pd.DataFrame, name: str) -> bool:
    parameter = game.parameters[name]
    if parameter.always_named or parameter.default is None:
        return True
    return bool((lines[name] != parameter.default).any())
