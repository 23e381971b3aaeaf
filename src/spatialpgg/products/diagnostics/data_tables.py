"""The CSV files beside the diagnostics: what its two figures show, and the runs that did not settle."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from spatialpgg.analysis.phases import strategies
from spatialpgg.model.game import Game
from spatialpgg.products.diagnostics.evidence import DIGITS, OF_A_RUN, AroundLine


def points_table(game: Game, found: Sequence[AroundLine], axis: str) -> pd.DataFrame:
    """Return three kinds of row for each line: means over seeds, drifting runs, and the means of a close look."""
    means = []
    for share in game.shares:
        means += [share, f"{share}_error"]
    last_values = [f"last_{share}" for share in game.shares]
    late = f"{game.sides.share}_late"

    tables = []
    for evidence in found:
        is_drifting = evidence.runs["verdict"] == "drifting"
        drifting = evidence.runs.loc[is_drifting, [axis, "stage", "size", "rounds", "seed", *last_values]]
        # Whole numbers that the other kinds of row lack would be written as floats, so they become text.
        kinds_of_row = [
            evidence.means.astype({"seeds": str, "settled": str}),
            drifting.astype({"seed": str}),
            evidence.close.astype({"seeds": str}),
        ]
        rows = pd.concat(kinds_of_row).sort_values(axis, kind="stable")
        rows = rows.round(dict.fromkeys([*means, *last_values, late], DIGITS))
        rows = _with_line(rows, game, evidence, axis)
        tables.append(rows.assign(line=evidence.line[axis], line_error=evidence.line[f"{axis}_error"]))

    header = [*_keys_of_line(game, axis), "line", "line_error", axis, "stage", "size"]
    header += ["seeds", "settled", *means, "seed", *last_values, "rounds", "start", late]
    return _joined(tables, header)


def series_table(game: Game, found: Sequence[AroundLine], axis: str) -> pd.DataFrame:
    """Return the time series that are shown for each line."""
    tables = [_with_line(evidence.series, game, evidence, axis) for evidence in found]
    return _joined(tables, [*_keys_of_line(game, axis), axis, *OF_A_RUN, "round", *game.shares, "size", "rounds"])


def unsettled_table(game: Game, columns: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """Return the drifting runs of every stage, each with the reason why."""
    runs = pd.concat(columns, ignore_index=True)
    drifting = runs[runs["verdict"] == "drifting"]
    has_lasting_front = (drifting["front_life"] > drifting["rounds"] / 2).to_numpy()
    is_neutral = np.array([_only_drift(game, survivors) for survivors in drifting["survivors"]], bool)
    why = np.select([has_lasting_front, is_neutral], ["lasting front", "neutral drift"], "still drifting")
    return drifting.assign(why=why)[[*game.axes, "seed", "size", "rounds", "stage", "file", "phase", "why"]]


def _only_drift(game: Game, survivors: str) -> bool:
    return game.sides.neutral and game.sides.defectors not in strategies(survivors)


def _keys_of_line(game: Game, axis: str) -> list[str]:
    """Return the columns that tell one line of a diagram from another."""
    fixed = [name for name in game.axes if name != axis]
    return [*fixed, "below", "above"]


def _with_line(rows: pd.DataFrame, game: Game, evidence: AroundLine, axis: str) -> pd.DataFrame:
    return rows.assign(**{name: evidence.line[name] for name in _keys_of_line(game, axis)})


def _joined(tables: list[pd.DataFrame], header: list[str]) -> pd.DataFrame:
    if not tables:
        return pd.DataFrame(columns=header)
    return pd.concat(tables).reindex(columns=header)
