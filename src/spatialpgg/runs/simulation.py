"""From a checked Run to a dataset with its record."""

from typing import Any

import xarray as xr

from spatialpgg.engine.partial_run import PartialRun, RunUnderWay
from spatialpgg.engine.payoff_variables import taken_up, with_payoffs
from spatialpgg.model.randomness import GENERATOR
from spatialpgg.model.run import Run, dynamics_of
from spatialpgg.provenance.code_digest import code_digest
from spatialpgg.provenance.record import new_record
from spatialpgg.runs.devices import CPU, GPU
from spatialpgg.runs.forecast import showing_progress
from spatialpgg.runs.new_graphs import with_new_graphs
from spatialpgg.runs.progress import SILENT, Display
from spatialpgg.runs.threads import plan_threads, play
from spatialpgg.store.block_dataset import block_dataset
from spatialpgg.store.netcdf import stamped
from spatialpgg.store.stored_run import with_stored_graphs


def compute(run: Run, shorter: xr.Dataset | None = None, cores: int = 1, display: Display = SILENT) -> xr.Dataset:
    """Simulate, from the start or from the end of the same run with fewer rounds. The result is the same."""
    threads = plan_threads(run, cores)
    run, partial = starting_point(run, shorter)
    with showing_progress(run, partial.reached, display):
        play(run, partial, threads, display.report_seconds)
    return result_of(run, partial)


def starting_point(run: Run, shorter: xr.Dataset | None) -> RunUnderWay:
    """Return the run at the end of the shorter one, and on its graphs; or else before it has begun."""
    if shorter is None:
        return RunUnderWay(with_new_graphs(run), PartialRun.blank(run))
    if run.seeds_in_block:  # whose file has no lattices to go on from
        return RunUnderWay(with_stored_graphs(run, shorter), PartialRun.blank(run))
    partial = taken_up(shorter, run) if run.payoffs else run.game.from_dataset(shorter, run)
    return RunUnderWay(with_stored_graphs(run, shorter), partial)


def result_of(run: Run, partial: PartialRun, card: str | None = None) -> xr.Dataset:
    """Return the dataset of a run that has been played to its end, with its record and digest.

    `card` names the GPU on which it has ended, if it has not on the CPU.
    """
    dataset = block_dataset(run, partial.extinct) if run.seeds_in_block else run.game.to_dataset(run, partial)
    if run.payoffs:
        dataset = with_payoffs(dataset, run, partial)
    record = new_record("run", "run", code_digest(type(run.game).__module__), run.settings)
    record["dynamics"] = dynamics_of(run)
    record |= {"device": GPU, "card": card} if card else {"device": CPU}
    return stamped(dataset, record, **_attributes(run))


def _attributes(run: Run) -> dict[str, Any]:
    """Return what a run file says of itself in plain attributes, beside its record."""
    seed = run.values["seed"]
    attributes = {
        "title": f"A run of {run.game.family}",
        "generator": GENERATOR,
        "seed": seed if isinstance(seed, int) else " ".join(map(str, seed)),
    }
    settings = run.settings
    for name in ("size", "rounds", "start", "engine", *run.choices, *run.game.identity):
        attributes[name] = settings[name]
    if run.seeds_in_block:
        attributes["title"] = f"A block of runs of {run.game.family}"
        attributes["seeds_in_block"] = run.seeds_in_block
    if run.rules:
        attributes["rules"] = run.rules.source
    if run.graph and run.graph.file_name:
        attributes["graph_file"] = run.graph.file_name
    return attributes
