"""A finished run of a game of one's own as an xarray Dataset, and back. docs/files.md describes the variables."""

import numpy as np
import xarray as xr

from spatialpgg.engine.partial_run import PartialRun
from spatialpgg.engine.python_rules.traits import from_words, to_words
from spatialpgg.engine.variables import begun_from, coordinate, coordinates_of, over_runs, reader
from spatialpgg.model.lattices import dims_of
from spatialpgg.model.run import Run

CELL = "the strategy, as an index into species"


def dataset_of(run: Run, partial: PartialRun) -> xr.Dataset:
    game, lattice, each_run = run.game, dims_of(run.lattice), over_runs(run)
    count, coordinates = len(game.strategies), coordinates_of(run, "round: as many attempts as there are sites")
    coordinates["species"] = xr.Variable("species", list(game.strategies), {"long_name": "name of the strategy"})
    by_time, by_species = partial.series.swapaxes(2, 3), ("time", "species")
    variables = {
        "density": each_run(by_time[..., :count], by_species, "share of sites with the strategy"),
        "columns": each_run(by_time[..., count : 2 * count], by_species, "share of the values of x that it has alone"),
    }
    for index, (name, meaning) in enumerate(game.stored.items(), start=2 * count):
        variables[name] = each_run(by_time[..., index], ("time",), meaning)
    variables["extinct"] = each_run(partial.extinct[..., :-1], ("species",), "round since which it is absent, or -1")
    variables["absorbed"] = each_run(partial.extinct[..., -1], (), "round from which nothing can change, or -1")
    if run.snapshots:
        variables["strategy"] = each_run(partial.snapshots, ("snapshot", *lattice), CELL)
    variables["final_state"] = each_run(partial.lattices, lattice, f"after the last round: {CELL}")
    for prefix, before, words in (("", ("snapshot",), partial.trait_snapshots), ("final_", (), partial.traits)):
        for name, values in from_words(words, game.traits).items() if words is not None and words.size else ():
            dims = (*before, *lattice, *(f"{name}_{axis}" for axis in range(game.traits[name].ndim)))
            variables[prefix + name] = each_run(
                values, dims, f"the trait {name}" + ", after the last round" * (not before)
            )
    if isinstance(run.start, np.ndarray):
        variables["initial_state"] = xr.Variable(lattice, run.start, {"long_name": f"the start: {CELL}", "units": "1"})
    if run.graph:
        coordinates["site"] = xr.Variable("site", run.graph.sites, {"long_name": "name of the site"})
        coordinates["degree"] = xr.Variable("site", run.graph.degrees, coordinate("", 0, "number of neighbours").attrs)
        variables["edges"] = xr.Variable(("edge", "end"), run.graph.edges, coordinate("", 0, "index into site").attrs)
    for variable in variables.values():  # so that one which is taken out of the dataset can still be plotted
        variable.attrs |= game.identity | {"lattice": run.lattice}
    return xr.Dataset(variables, coordinates)


def partial_run_of(shorter: xr.Dataset, run: Run) -> PartialRun:
    """Take up a finished run that differs from `run` only in having fewer rounds, and no snapshots after them."""
    (partial, shared), read, traits = begun_from(shorter, run), reader(shorter, run), run.game.traits
    series = np.concatenate(
        [read("density"), read("columns"), *(read(each)[..., None] for each in run.game.stored)], -1
    )
    partial.series[..., :shared] = series.swapaxes(2, 3)[..., :shared]
    partial.extinct[..., :-1], partial.extinct[..., -1] = read("extinct"), read("absorbed")
    partial.lattices[:] = read("final_state")
    if taken := shorter.sizes.get("snapshot"):
        partial.snapshots[:, :, :taken] = read("strategy")
    if partial.traits is not None and partial.trait_snapshots is not None:
        partial.traits[:] = to_words({name: read(f"final_{name}") for name in traits}, traits)
        if taken:
            partial.trait_snapshots[:, :, :taken] = to_words({name: read(name) for name in traits}, traits)
    return partial
