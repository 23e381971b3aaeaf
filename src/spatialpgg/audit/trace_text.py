"""A traced chain as a screen of text."""

import os
import textwrap
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from spatialpgg.audit.trace import Chain, Link, Row, kind_of
from spatialpgg.audit.trace_verdicts import WIDTH, count_verdicts, describe_column
from spatialpgg.games.registry import game_of
from spatialpgg.model.game import Game
from spatialpgg.provenance.record import Record

KINDS = ("figure", "table", "data", "measurement", "boundaries", "stationarity", "manifest", "run")  # in this order
DIGITS = 12  # of a digest or a commit

# More than so many are only counted.
MOST_FILES = 3  # of one kind
MOST_RUN_FILES = 12
MOST_FAULTY_FILES = 10
MOST_NUMBERS = 5  # in a list


def summary(chain: Chain) -> Iterator[str]:
    """Yield the lines that describe a file, the files behind it, and how their runs ended."""
    name, *sources = chain
    yield from _describe_first_file(name, chain[name])
    folder = Path(name).parent
    yield from _describe_sources({os.path.relpath(source, folder): chain[source] for source in sources})
    yield from _describe_verdicts(chain)


def _describe_first_file(name: str, link: Link) -> Iterator[str]:
    record = link["record"]
    identity = f"digest {link['digest'][:DIGITS]}" if "digest" in link else link["note"]
    yield f"{name}: {record['kind']}, {identity}"
    yield f"  made by {_maker(record)}"
    parameters = {key: value for key, value in record["parameters"].items() if key not in ("left_out", "products")}
    yield from _wrap_settings(parameters, "  with ")


def _maker(record: Record) -> str:
    """Name the code that made a file. A picture's own record has neither commit nor time."""
    text = f"{record['source']}, code digest {record['code_digest'][:DIGITS]}"
    if "commit" in record:
        text += f", commit {record['commit'][:DIGITS]}"
        if record["modified"] == "yes":
            text += " with uncommitted changes"
    if "created" in record:
        text += f", at {record['created']}"
    return text


def _describe_sources(sources: Chain) -> Iterator[str]:
    """Yield the whole files kind by kind, and then the others fault by fault."""
    groups: dict[str, Chain] = defaultdict(dict)
    for path, link in sources.items():
        kind_or_fault = link["fault"] if "fault" in link else link["record"]["kind"]
        groups[kind_or_fault][path] = link
    for kind in KINDS:
        if kind in groups:
            yield from _describe_kind(kind, groups.pop(kind))
    for fault, links in groups.items():
        advice = "; for a copy, give --study DIR" if fault == "missing" else ""
        yield f"<- {fault}: {len(links)} of the files behind it{advice}"
        yield from _list_files(links)[:MOST_FAULTY_FILES]


def _describe_kind(kind: str, links: Chain) -> Iterator[str]:
    records = [link["record"] for link in links.values()]
    commits = ", ".join(sorted({_commit(record) for record in records}))
    files = "file" if len(links) == 1 else "files"
    yield f"<- {len(links)} {kind} {files}, commit {commits}"
    if len(links) <= (MOST_RUN_FILES if kind == "run" else MOST_FILES):
        yield from _list_files(links)
    if kind == "stationarity":
        verdicts = [row["verdict"] for link in links.values() for row in link["rows"]]
        if verdicts:  # a threshold's further runs have none
            yield f"     {count_verdicts(verdicts)}"
    if kind == "run":
        settings = {key: _all_values(records, key) for key in records[0]["parameters"]}
        yield from _wrap_settings(settings, "     ")


def _commit(record: Record) -> str:
    commit = record["commit"][:DIGITS]
    return f"{commit} (modified)" if record["modified"] == "yes" else commit


def _list_files(links: Chain) -> list[str]:
    return [f"     {path}, digest {link['digest'][:DIGITS]}" for path, link in links.items()]


def _all_values(runs: list[Record], key: str) -> list[Any]:
    """Return the values that a setting has in any of these run files."""
    values = set()
    for run in runs:
        value = run["parameters"].get(key, [])  # only a block has seeds_in_block
        if isinstance(value, list):
            values.update(value)
        else:
            values.add(value)
    return sorted(values)


def _describe_verdicts(chain: Chain) -> Iterator[str]:
    """Yield how the runs ended if there is one column. If there are several, say how to choose one."""
    columns = [link for link in chain.values() if kind_of(link) == "stationarity" and link["rows"]]
    diagrams = [link for link in chain.values() if kind_of(link) == "boundaries"]
    if not columns:
        return
    first_table = next(link for link in chain.values() if "rows" in link)
    game = game_of(first_table["record"]["parameters"])
    if len(columns) == 1:
        (column,) = columns
        scan = column["record"]["parameters"].get("scan", {})
        axis = scan.get("axis") or game.axes[0]
        lines = [line for diagram in diagrams for line in diagram["rows"]]
        yield from describe_column(game, lines, column["rows"], axis)
    elif diagrams:
        lines = diagrams[0]["rows"]
        flags = _flags_that_choose(game, lines[0]) if lines else ""
        example = f", as in {flags}" if flags else ""
        yield f"For the runs behind one point of a line, give its fixed parameters{example}."


def _flags_that_choose(game: Game, line: Row) -> str:
    """Return the flags of `trace` that choose the column in which a line was found."""
    flags = []
    for name, parameter in game.parameters.items():
        is_fixed = name in line and f"{name}_error" not in line
        if not is_fixed or game.is_default(name, line[name]):
            continue
        if parameter.has_flag:
            flags.append(f"--{name} {line[name]:g}")
        else:
            flags.append(f"--set {name}={line[name]:g}")
    return " ".join(flags)


def _wrap_settings(settings: dict[str, Any], lead: str) -> list[str]:
    return textwrap.wrap(_spell_settings(settings), WIDTH, initial_indent=lead, subsequent_indent=" " * len(lead))


def _spell_settings(settings: dict[str, Any]) -> str:
    return "; ".join(f"{key} = {_spell_value(value)}" for key, value in settings.items() if value != [])


def _spell_value(value: Any) -> str:
    if isinstance(value, dict):
        return f"({_spell_settings(value)})"
    if isinstance(value, list):
        if len(value) > MOST_NUMBERS and not isinstance(value[0], dict | list | str):
            return f"{len(value)} values from {_spell_value(min(value))} to {_spell_value(max(value))}"
        return ", ".join(_spell_value(item) for item in value)
    if isinstance(value, float):
        return f"{value:.10g}"
    return str(value)
