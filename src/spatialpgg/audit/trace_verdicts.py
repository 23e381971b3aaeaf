"""The lines of one traced column, and how each of its runs ended, as text."""

import textwrap
from collections import Counter
from collections.abc import Collection, Iterator

import numpy as np
import pandas as pd

from spatialpgg.audit.trace import Row
from spatialpgg.model.game import Game

WIDTH = 118  # characters


def describe_column(game: Game, lines: list[Row], runs: list[Row], axis: str) -> Iterator[str]:
    """Yield the lines found in a column along `axis`, and the verdicts of its stationarity file."""
    for line in lines:
        position = f"{axis} = {line[axis]:.4f} ± {line[f'{axis}_error']:.4f}"
        yield f"\n{line['below']} | {line['above']} at {position}, {line['order']}: {line['evidence']}"
    table = pd.DataFrame(runs)
    is_by_contests = "nature" in table
    if is_by_contests:
        for stage in sorted(set(table.loc[table["stage"] < 0, "stage"])):
            yield _describe_stage(game, stage, table[table["stage"] == stage])
        yield from _describe_contests(game, lines, table[table["stage"] >= 0], axis)
    else:
        yield from _describe_scan(game, table, axis)


def count_verdicts(verdicts: Collection[str]) -> str:
    counts = ", ".join(f"{count} {verdict}" for verdict, count in sorted(Counter(verdicts).items()))
    return f"{len(verdicts)} runs, {counts}"


def _describe_scan(game: Game, table: pd.DataFrame, axis: str) -> Iterator[str]:
    """Yield a line for each stage, after those of any extra runs, and then every verdict of the last stage."""
    stages = sorted(set(table["stage"]))
    for stage in stages:
        yield _describe_stage(game, stage, table[table["stage"] == stage])
    last = table[table["stage"] == stages[-1]]
    yield _by_value_and_seed(last, last["phase"] + " " + last["verdict"], axis)


def _describe_stage(game: Game, stage: int, runs: pd.DataFrame) -> str:
    title = f"Stage {stage}" if stage > 0 else f"Extra runs, from the start {runs['start'].iloc[0]}"
    size = f"{game.size_symbol} = {runs['size'].iloc[0]}"
    rounds = " or ".join(str(length) for length in sorted(set(runs["rounds"])))
    seeds = runs["seed"].nunique()
    files = ", ".join(runs["file"].unique())
    verdicts = count_verdicts(runs["verdict"].tolist())
    return f"\n{title}, {size}, {rounds} rounds, seeds: {seeds}, in {files}: {verdicts}"


def _describe_contests(game: Game, lines: list[Row], table: pd.DataFrame, axis: str) -> Iterator[str]:
    """Yield every verdict, and the runs behind those on both sides of each line, or behind the only value."""
    verdicts = table[table["stage"] > 0]
    runs = table[table["stage"] == 0]
    yield "\n`patches` are strategies that settle alone. A `contest` joins two such sets, after so many rounds."
    yield "\nThe phase that each seed's contests give:"
    yield _by_value_and_seed(verdicts, verdicts["phase"] + verdicts["doubt"].map(_advice_on_doubt), axis)

    values = np.unique(table[axis])
    if len(values) > 1:
        values = _values_beside(values, [line[axis] for line in lines])
    for value in values:
        yield f"\nAt {axis} = {value:g}:"
        yield from _describe_evidence(verdicts[verdicts[axis] == value])
        yield from _describe_endings(game, runs[runs[axis] == value])


def _advice_on_doubt(doubt: str) -> str:
    return f" (raise {doubt})" if doubt else ""


def _values_beside(values: np.ndarray, positions: list[float]) -> np.ndarray:
    """Return the sorted values next below and next above each position."""
    places = set()
    for position in positions:
        above = int(values.searchsorted(position))
        if above < len(values):
            places.add(max(0, above - 1))
            places.add(above)
    return values[sorted(places)]


def _describe_evidence(verdicts: pd.DataFrame) -> Iterator[str]:
    for evidence, seeds in verdicts.groupby("evidence", sort=False):
        text = f"{len(seeds)} of the seeds: {evidence}."
        yield from textwrap.wrap(text, WIDTH, initial_indent="  ", subsequent_indent="    ")


def _describe_endings(game: Game, runs: pd.DataFrame) -> Iterator[str]:
    for (start, size, file), batch in runs.groupby(["start", "size", "file"]):
        counts = batch["survivors"].value_counts()
        endings = ", ".join(f"{survivors} in {count}" for survivors, count in counts.items())
        yield f"  {start}, {game.size_symbol} = {size}, in {file}: ends as {endings}"


def _by_value_and_seed(rows: pd.DataFrame, cells: pd.Series, axis: str) -> str:
    """Lay out a text for each row as a table, with the values down and the seeds across."""
    places = pd.MultiIndex.from_frame(rows[[axis, "seed"]])
    return cells.set_axis(places).unstack("seed").to_string()
