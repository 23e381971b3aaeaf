"""A traced chain as a screen of text."""

import os
import textwrap
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from spatialpgg.audit.trace import Chain
from spatialpgg.games.registry import game_of
from spatialpgg.model.game import Game

MOST_LISTED = 3  # files of one kind; more are counted
KINDS = ("figure", "table", "data", "measurement", "boundaries", "stationarity", "manifest", "run")


def summary(chain: Chain) -> Iterator[str]:
    (name, first), *rest = chain.items()
    record, folder = first["record"], Path(name).parent
    yield f"{name}: {record['kind']}, {'digest ' + first['digest'][:12] if 'digest' in first else first['note']}"
    yield f"  made by {_maker(record)}"
    parameters = {key: value for key, value in record["parameters"].items() if key not in ("left_out", "products")}
    yield from textwrap.wrap(_spelt(parameters), 118, initial_indent="  with ", subsequent_indent=" " * 7)

    groups: dict[str, Chain] = defaultdict(dict)
    for path, link in rest:
        groups[link["record"]["kind"] if "fault" not in link else link["fault"]][os.path.relpath(path, folder)] = link
    for kind in KINDS:
        if links := groups.pop(kind, None):
            yield from _level(kind, links)
    for fault, links in groups.items():
        yield f"<- {fault}: {len(links)} of the files behind it" + "; for a copy, give --study DIR" * (
            fault == "missing"
        )
        yield from (f"     {path}, digest {link['digest'][:12]}" for path, link in list(links.items())[:10])

    rows = {
        kind: [link["rows"] for link in chain.values() if "rows" in link and link["record"]["kind"] == kind]
        for kind in KINDS
    }
    judged = (link["record"] for link in chain.values() if "rows" in link)
    game = game_of(next(judged, record)["parameters"])
    if len(rows["stationarity"]) == 1:
        (about,) = (
            link["record"] for link in chain.values() if "rows" in link and link["record"]["kind"] == "stationarity"
        )
        lines, axis = (
            [line for lines in rows["boundaries"] for line in lines],
            about["parameters"].get("scan", {}).get("axis"),
        )
        yield from _one_column(game, lines, rows["stationarity"][0], axis or game.axes[0])
    elif rows["boundaries"] and rows["stationarity"]:
        first = rows["boundaries"][0][0] if rows["boundaries"][0] else {}
        fixed = (name for name in game.axes if name in first and f"{name}_error" not in first)
        example = " ".join(
            f"--{name} {first[name]:g}" if game.parameters[name].has_flag else f"--set {name}={first[name]:g}"
            for name in fixed
            if not game.is_default(name, first[name])
        )
        yield f"For the runs behind one point of a line, give its fixed parameters{example and f', as in {example}'}."


def _maker(record: dict[str, Any]) -> str:
    text = f"{record['source']}, code digest {record['code_digest'][:12]}"
    if "commit" in record:
        text += f", commit {record['commit'][:12]}" + " with uncommitted changes" * (record["modified"] == "yes")
    return text + (f", at {record['created']}" if "created" in record else "")


def _level(kind: str, links: dict[str, Any]) -> Iterator[str]:
    records = [link["record"] for link in links.values()]
    commits = sorted({record["commit"][:12] + " (modified)" * (record["modified"] == "yes") for record in records})
    yield f"<- {len(links)} {kind} {'file' if len(links) == 1 else 'files'}, commit {', '.join(commits)}"
    if len(links) <= MOST_LISTED or (kind == "run" and len(links) <= 4 * MOST_LISTED):
        yield from (f"     {path}, digest {link['digest'][:12]}" for path, link in links.items())
    if kind == "stationarity":
        yield f"     {_verdicts([row for link in links.values() for row in link['rows']])}"
    if kind == "run":
        shared = {key: _span([record["parameters"][key] for record in records]) for key in records[0]["parameters"]}
        yield from textwrap.wrap(_spelt(shared), 118, initial_indent=" " * 5, subsequent_indent=" " * 5)


def _one_column(game: Game, lines: list[dict], runs: list[dict], axis: str) -> Iterator[str]:
    table = pd.DataFrame(runs)
    for line in lines:
        position = f"{axis} = {line[axis]:.4f} ± {line[f'{axis}_error']:.4f}"
        yield f"\n{line['below']} | {line['above']} at {position}, {line['order']}: {line['evidence']}"
    if "nature" in table:
        yield from _contests(game, lines, table, axis)
        return
    for stage in sorted(set(table["stage"])):  # a close look, if any, and the last stage at the end
        some = table[table["stage"] == stage]
        rounds = " or ".join(map(str, sorted(set(some["rounds"]))))
        settings = f"{game.size_symbol} = {some['size'].iloc[0]}, {rounds} rounds, seeds: {some['seed'].nunique()}"
        files = ", ".join(some["file"].unique())
        title = f"Stage {stage}" if stage > 0 else f"A close look, from the start {some['start'].iloc[0]}"
        yield f"\n{title}, {settings}, in {files}: {_verdicts(some.to_dict('records'))}"
    cells = some.assign(cell=some["phase"] + " " + some["verdict"]).pivot(index=axis, columns="seed", values="cell")
    yield cells.to_string()


def _contests(game: Game, lines: list[dict], table: pd.DataFrame, axis: str) -> Iterator[str]:
    """Every verdict, and the runs behind those on both sides of each line, or behind the only value."""
    verdicts, values = table[table["stage"] > 0], np.unique(table[axis])
    cells = verdicts.assign(cell=verdicts["phase"] + verdicts["doubt"].map(lambda doubt: doubt and f" (raise {doubt})"))
    yield "\n`patches` are strategies that settle alone. A `contest` joins two such sets, after so many rounds."
    yield "\nThe phase that each seed's contests give:"
    yield cells.pivot(index=axis, columns="seed", values="cell").to_string()
    places = {
        max(0, at + side) for line in lines for side in (-1, 0) if (at := values.searchsorted(line[axis])) < len(values)
    }
    for value in values if len(values) == 1 else values[sorted(places)]:
        yield f"\nAt {axis} = {value:g}:"
        for evidence, seeds in verdicts[verdicts[axis] == value].groupby("evidence", sort=False):
            yield from textwrap.wrap(
                f"{len(seeds)} of the seeds: {evidence}.", 118, initial_indent="  ", subsequent_indent="    "
            )
        for (start, size, file), runs in table[(table["stage"] == 0) & (table[axis] == value)].groupby(
            ["start", "size", "file"]
        ):
            ends = ", ".join(f"{name} in {count}" for name, count in runs["survivors"].value_counts().items())
            yield f"  {start}, {game.size_symbol} = {size}, in {file}: ends as {ends}"


def _verdicts(runs: list[dict]) -> str:
    counts = Counter(run["verdict"] for run in runs)
    return f"{len(runs)} runs, " + ", ".join(f"{count} {verdict}" for verdict, count in sorted(counts.items()))


def _span(values: list[Any]) -> Any:
    return sorted({item for value in values for item in (value if isinstance(value, list) else [value])})


def _spelt(value: Any, inside: bool = False) -> str:
    if isinstance(value, dict):
        text = "; ".join(f"{key} = {_spelt(item, True)}" for key, item in value.items() if item != [])
        return f"({text})" if inside else text
    if isinstance(value, list) and len(value) > 5 and not isinstance(value[0], dict | list | str):
        return f"{len(value)} values from {_spelt(min(value))} to {_spelt(max(value))}"
    if isinstance(value, list):
        return ", ".join(_spelt(item, True) for item in value)
    return f"{value:.10g}" if isinstance(value, float) else str(value)
