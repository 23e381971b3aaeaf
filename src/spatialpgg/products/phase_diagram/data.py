"""The numbers behind the figures of a phase diagram, for the folder data/."""

from collections.abc import Sequence

import pandas as pd

from spatialpgg.products.phase_diagram.boundaries import DIGITS
from spatialpgg.products.phase_diagram.densities import column_density
from spatialpgg.products.phase_diagram.plane import Plane


def phases_table(planes: Sequence[Plane]) -> pd.DataFrame:
    """Return a row for each phase in each column, also where there is no line."""
    rows = []
    for plane in planes:
        for column in plane.column_phases:
            for place, phase in enumerate(column.phases):
                row = plane.fixed | {plane.stepped: column.step, "phase": phase}
                row |= {"low": column.edges[place], "high": column.edges[place + 1]}
                if plane.regions:
                    region = plane.regions[column.step][place]
                    row |= {"nature": region.nature, "why": region.why}
                rows.append(row)
    return pd.DataFrame(rows)


def density_table(planes: Sequence[Plane]) -> pd.DataFrame:
    """Return a row for each scanned value of each column."""
    columns = []
    for plane in planes:
        for step, runs in plane.columns.items():
            density = column_density(plane.game, runs, plane.scanned).round(DIGITS).reset_index()
            where = plane.fixed | {plane.stepped: step}
            columns.append(density.assign(**where)[[*where, *density]])
    return pd.concat(columns)
