"""Words for the rows of a table of results: what tells them apart, and what they share."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from spatialpgg.model.parameters import AXES, DEFAULT_READING
from spatialpgg.plot.style import NAMES, SYMBOLS, equations

CONDITIONS = ("punishment", "reading", *AXES, "size", "start", "rounds")
OBSERVABLES = {
    "rho_c": r"share of cooperators $\rho_C$",
    "rho_d": r"share of defectors $\rho_D$",
    "rho_punishers": r"share of punishers $\rho_P$",
    "rho_plain": "share of plain cooperators",
    "mean_activity": r"punishing activity $\pi$ per site",
    "punishment_cost": "cost of punishing per site",
    "rho_bonds": "share of C-D bonds",
    "roughness": "roughness: C-D bonds / $2L$",
    "columns_c": "share of columns of cooperators",
    "columns_d": "share of columns of defectors",
    "excess_density": "density above critical decay",
    "front_velocity": "front velocity (sites per round)",
}


def axis_label(name: str) -> str:
    if name in SYMBOLS:
        return f"{NAMES[name]} {SYMBOLS[name]}"
    return "round" if name == "time" else OBSERVABLES.get(name, name.replace("_", " "))


def varying(table: pd.DataFrame, *but: str | None) -> list[str]:
    return [key for key in CONDITIONS if key in table and key not in but and table[key].nunique() > 1]


def described(values: Mapping[Any, Any]) -> str:
    words = [str(values[key]) for key in ("punishment", "reading") if key in values]
    words += [f"{SYMBOLS[key]} = {values[key]:g}" for key in SYMBOLS if key in values]
    words += [f"{values[key]} {noun}" for key, noun in (("start", "start"), ("rounds", "rounds")) if key in values]
    return ", ".join(words)


def cases(table: pd.DataFrame, keys: Sequence[str]) -> Iterator[tuple[str, pd.DataFrame]]:
    """The rows of each combination of the keys, with its label."""
    if not keys:
        yield "", table
        return
    for values, rows in table.groupby(list(keys), sort=False):
        yield described(dict(zip(keys, values, strict=True))), rows


def add_footer(figure: Figure, table: pd.DataFrame, note: str) -> None:
    """One legend for the panels that have none, under the settings that all rows share."""
    shared = {key: table[key].iloc[0] for key in CONDITIONS if key in table and table[key].nunique() == 1}
    numbers = equations({key: shared.pop(key) for key in SYMBOLS if key in shared})
    shared |= {"punishment": f"{shared['punishment']} punishment"} if "punishment" in shared else {}
    words = described({key: value for key, value in shared.items() if value != DEFAULT_READING})
    settings = ", ".join(filter(None, [words, numbers]))
    text = "\n".join(filter(None, [settings and f"{settings[0].upper()}{settings[1:]}.", *textwrap.wrap(note, 125)]))
    unnamed = [ax for ax in figure.axes if not ax.get_legend()]
    named = {label: handle for ax in unnamed for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)}
    labels, handles = list(named), list(named.values())
    columns = max(1, min(6, 115 // (9 + max((len(label.replace("\\", "")) for label in labels), default=0))))
    rows = -(-len(labels) // columns)
    columns = -(-len(labels) // rows) if rows else 1
    legend = figure.legend(
        handles, labels, title=text, loc="outside lower center", ncols=columns, frameon=False, title_fontsize="small"
    )
    legend.get_title().set_multialignment("center")
    figure.set_figheight(figure.get_figheight() + 0.18 * (1 + text.count("\n") + rows))
