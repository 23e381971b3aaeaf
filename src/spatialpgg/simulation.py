"""From a checked Run to a dataset with its record, and back."""

import json

import xarray as xr

from spatialpgg.engine.dataset import dataset_of, progress_from
from spatialpgg.engine.progress import Progress
from spatialpgg.fingerprint import SIMULATION
from spatialpgg.meter import SILENT, Meter, watching
from spatialpgg.model.parameters import Run
from spatialpgg.model.randomness import GENERATOR
from spatialpgg.settings import GIVEN, checked_run, parameters_of
from spatialpgg.sharing import crew_for, play
from spatialpgg.store.netcdf import stamped
from spatialpgg.store.record import new_record


def compute(run: Run, shorter: xr.Dataset | None = None, cores: int = 1, meter: Meter = SILENT) -> xr.Dataset:
    """Simulate, from the start or from the end of the same run with fewer rounds. The result is the same."""
    crew, progress = crew_for(run, cores), begun(run, shorter)
    with watching(run, progress, meter):
        play(run, progress, crew, meter.report_seconds)
    return finished(run, progress)


def begun(run: Run, shorter: xr.Dataset | None) -> Progress:
    return Progress.blank(run) if shorter is None else progress_from(shorter, run)


def finished(run: Run, progress: Progress) -> xr.Dataset:
    parameters = parameters_of(run)
    return stamped(
        dataset_of(run, progress),
        new_record("run", SIMULATION, parameters),
        title="A run of the spatial public goods game",
        generator=GENERATOR,
        seed=run.seed if isinstance(run.seed, int) else " ".join(map(str, run.seed)),
        **{name: parameters[name] for name in ("size", "rounds", "punishment", "start", "engine", "reading")},
    )


def run_of(dataset: xr.Dataset) -> Run:
    """The run that a file says it holds."""
    parameters = json.loads(dataset.attrs["parameters"])
    if parameters["start"] == GIVEN:
        parameters["start"] = dataset["initial_state"].to_numpy()
    return checked_run(**parameters)
