"""New graphs for a run on an ensemble. One that has begun takes them from its file or its checkpoint instead."""

from spatialpgg.model.lattices import Graph
from spatialpgg.model.run import Run


def with_new_graphs(run: Run) -> Run:
    """Return the run with a graph for each seed, if it is on an ensemble and lacks them.

    A game whose payoffs are not finite at one of their degrees is refused.
    """
    ensemble = run.ensemble
    if ensemble is None or run.drawn:
        return run
    run = run.with_graphs(lambda seed: Graph.drawn(ensemble, seed))
    _check_degrees(run)
    return run


def _check_degrees(run: Run) -> None:
    values = {axis: run.dimensions.get(axis, (run.values[axis],)) for axis in run.game.axes}
    checked: set[int] = set()
    for graph in run.distinct_graphs():
        degrees = set(graph.degrees.tolist())
        if not degrees <= checked:
            run.game.check_fit(run.choices, values, run.size, "random", graph)
            checked |= degrees
