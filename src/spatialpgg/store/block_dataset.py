"""A finished block of seeds as an xarray Dataset, which holds only how and when each run ended. See docs/files.md."""

import numpy as np
import xarray as xr

from spatialpgg.engine.datasets import coordinates_of, to_variable
from spatialpgg.games.own.dataset import graph_variables
from spatialpgg.model.run import Run

ROUND_TYPE = np.int32  # which holds the most rounds of any run


def block_dataset(run: Run, extinct: np.ndarray) -> xr.Dataset:
    """`extinct` is that of a PartialRun. The run need not be a block, so a single run can be held against one."""
    endings = run.game.endings(extinct)
    died_at = endings.died_at.astype(ROUND_TYPE)
    absorbed = endings.absorbed.astype(ROUND_TYPE)
    variables = {
        "extinct": to_variable(run, died_at, ("species",), "round since which it is absent, or -1"),
        "absorbed": to_variable(run, absorbed, (), "round from which the survivors cannot change, or -1"),
    }

    coordinates = coordinates_of(run, round_meaning="")
    del coordinates["time"]
    coordinates["species"] = xr.Variable("species", list(run.game.strategies), {"long_name": "name of the strategy"})
    if run.graph or run.ensemble:
        of_graph = graph_variables(run)
        variables["edges"] = of_graph.pop("edges")
        coordinates |= of_graph
    return xr.Dataset(variables, coordinates)
