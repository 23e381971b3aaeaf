"""From a checked Run to a dataset with its record."""

import xarray as xr

from spatialpgg.engine.partial_run import PartialRun
from spatialpgg.model.randomness import GENERATOR
from spatialpgg.model.run import Run, dynamics_of
from spatialpgg.provenance.code_digest import code_digest
from spatialpgg.provenance.record import new_record
from spatialpgg.runs.progress import SILENT, Display, watching
from spatialpgg.runs.threads import plan_threads, play
from spatialpgg.store.netcdf import stamped


def compute(run: Run, shorter: xr.Dataset | None = None, cores: int = 1, display: Display = SILENT) -> xr.Dataset:
    """Simulate, from the start or from the end of the same run with fewer rounds. The result is the same."""
    threads, partial = plan_threads(run, cores), begun(run, shorter)
    with watching(run, partial.reached, display):
        play(run, partial, threads, display.report_seconds)
    return finished(run, partial)


def begun(run: Run, shorter: xr.Dataset | None) -> PartialRun:
    return PartialRun.blank(run) if shorter is None else run.game.from_dataset(shorter, run)


def finished(run: Run, partial: PartialRun) -> xr.Dataset:
    seed = run.values["seed"]
    return stamped(
        run.game.to_dataset(run, partial),
        new_record("run", "run", code_digest(type(run.game).__module__), run.settings) | {"dynamics": dynamics_of(run)},
        title=f"A run of {run.game.family}",
        generator=GENERATOR,
        seed=seed if isinstance(seed, int) else " ".join(map(str, seed)),
        **{
            name: run.settings[name] for name in ("size", "rounds", "start", "engine", *run.choices, *run.game.identity)
        },
        **({"rules": run.rules.source} if run.rules else {}),
        **({"graph_file": run.graph.file_name} if run.graph and run.graph.file_name else {}),
    )
