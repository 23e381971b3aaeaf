"""A finished run of a game of one's own as an xarray Dataset, and back. docs/files.md describes the variables."""

import numpy as np
import xarray as xr

from spatialpgg.engine.datasets import (
    blank_after,
    coordinates_of,
    described,
    from_variable,
    shared_samples,
    to_variable,
)
from spatialpgg.engine.partial_run import PartialRun
from spatialpgg.games.rules.engine.traits import from_words, to_words
from spatialpgg.model.description import trait_dims
from spatialpgg.model.lattices import dims_of
from spatialpgg.model.run import AVERAGED, Run

CELL = "the strategy, as an index into species"
Variables = dict[str, xr.Variable]


def to_dataset(run: Run, partial: PartialRun) -> xr.Dataset:
    lattice = dims_of(run.lattice)
    coordinates = coordinates_of(run, "round: as many attempts as there are sites")
    coordinates["species"] = xr.Variable("species", list(run.game.strategies), {"long_name": "name of the strategy"})

    variables = _series_variables(run, partial.series)
    if partial.averages is not None:
        variables |= _average_variables(run, partial.averages)
    variables |= _extinction_variables(run, partial.extinct)
    if run.snapshots:
        variables["strategy"] = to_variable(run, partial.snapshots, ("snapshot", *lattice), CELL)
    variables["final_state"] = to_variable(run, partial.lattices, lattice, f"after the last round: {CELL}")
    if partial.trait_snapshots is not None and run.snapshots:
        variables |= _trait_variables(run, partial.trait_snapshots, "", ("snapshot", *lattice), "")
    if partial.traits is not None:
        variables |= _trait_variables(run, partial.traits, "final_", lattice, ", after the last round")
    if isinstance(run.start, np.ndarray):
        variables["initial_state"] = xr.Variable(lattice, run.start, described(f"the start: {CELL}"))
    if run.graph or run.ensemble:
        of_graph = graph_variables(run)
        variables["edges"] = of_graph.pop("edges")
        coordinates |= of_graph

    for variable in variables.values():  # so that one which is taken out of the dataset can still be plotted
        variable.attrs |= {**run.game.identity, "lattice": run.lattice}
    return xr.Dataset(variables, coordinates)


def graph_variables(run: Run) -> Variables:
    """Return `site`, `degree` and `edges`. Where several seeds have a graph each, the last two are over the seeds."""
    graphs = [run.graph] if run.graph else run.distinct_graphs()
    if "seed" in run.dimensions and run.ensemble and run.ensemble.IS_RANDOM:
        by_seed = ["seed"]
        degrees = np.stack([graph.degrees for graph in graphs])
        edges = np.stack([graph.edges for graph in graphs])
    else:
        by_seed = []
        degrees = graphs[0].degrees
        edges = graphs[0].edges
    return {
        "site": xr.Variable("site", graphs[0].sites, {"long_name": "name of the site"}),
        "degree": xr.Variable((*by_seed, "site"), degrees, described("number of neighbours")),
        "edges": xr.Variable((*by_seed, "edge", "end"), edges, described("index into site")),
    }


def _series_variables(run: Run, series: np.ndarray) -> Variables:
    """`series` is over (point, seed, observable, time)."""
    count = len(run.game.strategies)
    by_time = series.swapaxes(2, 3)
    shares = by_time[..., :count]
    columns = by_time[..., count : 2 * count]
    variables = {
        "density": to_variable(run, shares, ("time", "species"), "share of sites with the strategy"),
        "columns": to_variable(run, columns, ("time", "species"), "share of the values of x that it has alone"),
    }
    for index, (name, meaning) in enumerate(run.game.stored.items(), start=2 * count):
        variables[name] = to_variable(run, by_time[..., index], ("time",), meaning)
    return variables


def _average_variables(run: Run, averages: np.ndarray) -> Variables:
    variables = {}
    for name, variable in _series_variables(run, averages).items():
        variable.attrs["long_name"] += ", averaged over all rounds since the time before"
        variables[AVERAGED + name] = variable
    return variables


def _extinction_variables(run: Run, extinct: np.ndarray) -> Variables:
    return {
        "extinct": to_variable(run, extinct[..., :-1], ("species",), "round since which it is absent, or -1"),
        "absorbed": to_variable(run, extinct[..., -1], (), "round from which nothing can change, or -1"),
    }


def _trait_variables(run: Run, words: np.ndarray, prefix: str, dims: tuple[str, ...], when: str) -> Variables:
    variables = {}
    for name, values in from_words(words, run.game.traits).items():
        own_dims = trait_dims(name, run.game.traits[name])
        variables[prefix + name] = to_variable(run, values, (*dims, *own_dims), f"the trait {name}{when}")
    return variables


def from_dataset(shorter: xr.Dataset, run: Run) -> PartialRun:
    def read(name: str) -> np.ndarray:
        return from_variable(run, shorter[name])

    partial = blank_after(shorter, run)
    shared = shared_samples(shorter, run)
    partial.series[..., :shared] = _read_series(shorter, run)[..., :shared]
    if partial.averages is not None:
        prefix = AVERAGED if AVERAGED + "density" in shorter else ""  # without them, it has recorded every round
        averages = _read_series(shorter, run, prefix)
        partial.averages[..., : averages.shape[-1]] = averages  # the last may be a mean that is still under way
    partial.extinct[..., :-1] = read("extinct")
    partial.extinct[..., -1] = read("absorbed")
    partial.lattices[:] = read("final_state")

    traits = run.game.traits
    taken = shorter.sizes.get("snapshot")
    if taken:
        partial.snapshots[:, :, :taken] = read("strategy")
    if partial.traits is not None:
        partial.traits[:] = to_words({name: read(f"final_{name}") for name in traits}, traits)
    if partial.trait_snapshots is not None and taken:
        partial.trait_snapshots[:, :, :taken] = to_words({name: read(name) for name in traits}, traits)
    return partial


def _read_series(dataset: xr.Dataset, run: Run, prefix: str = "") -> np.ndarray:
    """Undo `_series_variables`."""
    by_species = [from_variable(run, dataset[prefix + name]) for name in run.game.series_by_species]
    others = [from_variable(run, dataset[prefix + name])[..., None] for name in run.game.stored]
    return np.concatenate(by_species + others, axis=-1).swapaxes(2, 3)
