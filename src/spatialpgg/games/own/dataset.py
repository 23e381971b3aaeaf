"""A finished run of a game of one's own as an xarray Dataset, and back. docs/files.md describes the variables."""

from collections.abc import Callable

import numpy as np
import xarray as xr

from spatialpgg.engine.partial_run import PartialRun
from spatialpgg.engine.variables import begun_from, coordinate, coordinates_of, over_runs, reader
from spatialpgg.games.rules.engine.traits import from_words, to_words
from spatialpgg.model.lattices import dims_of
from spatialpgg.model.run import AVERAGED, Run

CELL = "the strategy, as an index into species"


def dataset_of(run: Run, partial: PartialRun) -> xr.Dataset:
    game, lattice, each_run = run.game, dims_of(run.lattice), over_runs(run)
    coordinates = coordinates_of(run, "round: as many attempts as there are sites")
    coordinates["species"] = xr.Variable("species", list(game.strategies), {"long_name": "name of the strategy"})
    variables = _series_variables(run, partial.series)
    if partial.averages is not None:
        for name, variable in _series_variables(run, partial.averages).items():
            variable.attrs["long_name"] += ", averaged over all rounds since the time before"
            variables[AVERAGED + name] = variable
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
    partial.series[..., :shared] = _read_series(run, read)[..., :shared]
    if partial.averages is not None:
        prefix = AVERAGED if AVERAGED + "density" in shorter else ""  # without them, it has recorded every round
        averages = _read_series(run, read, prefix)
        partial.averages[..., : averages.shape[-1]] = averages  # the last may be a mean that is still under way
    partial.extinct[..., :-1], partial.extinct[..., -1] = read("extinct"), read("absorbed")
    partial.lattices[:] = read("final_state")
    if taken := shorter.sizes.get("snapshot"):
        partial.snapshots[:, :, :taken] = read("strategy")
    if partial.traits is not None and partial.trait_snapshots is not None:
        partial.traits[:] = to_words({name: read(f"final_{name}") for name in traits}, traits)
        if taken:
            partial.trait_snapshots[:, :, :taken] = to_words({name: read(name) for name in traits}, traits)
    return partial


def _series_variables(run: Run, series: np.ndarray) -> dict[str, xr.Variable]:
    """`series` is over (point, seed, observable, time)."""
    each_run = over_runs(run)
    count = len(run.game.strategies)
    by_time = series.swapaxes(2, 3)
    by_species = ("time", "species")
    variables = {
        "density": each_run(by_time[..., :count], by_species, "share of sites with the strategy"),
        "columns": each_run(by_time[..., count : 2 * count], by_species, "share of the values of x that it has alone"),
    }
    for index, (name, meaning) in enumerate(run.game.stored.items(), start=2 * count):
        variables[name] = each_run(by_time[..., index], ("time",), meaning)
    return variables


def _read_series(run: Run, read: Callable[[str], np.ndarray], prefix: str = "") -> np.ndarray:
    """The way back."""
    by_species = [read(prefix + "density"), read(prefix + "columns")]
    others = [read(prefix + name)[..., None] for name in run.game.stored]
    return np.concatenate(by_species + others, axis=-1).swapaxes(2, 3)
