"""Tiny runs that tell which physics the engines really play.

The run store and checkpoints are keyed by the name of a run's dynamics. Each game makes that name from a version and
from the bits of a few such runs. So a new release, a rename or a faster kernel keeps all stored runs, while an edit to
the physics gets runs of its own. A probe uses the run's engine and number of lanes, so it compiles nothing extra.
"""

import hashlib

import numpy as np

from spatialpgg.model.run import Run, sample_times

CORRECTED_ROUNDING = "rounding could decide between payoffs that are equal as typed"


def width_of(run: Run) -> int:
    """Return the number of lanes with which its engine plays all its points."""
    return run.engine_spec.width_for(len(run.points))


def begin_digest(about: object) -> "hashlib._Hash":
    """Begin a probe's digest. It covers the rounds at which runs are sampled."""
    times = sample_times(10**6).tolist()
    return hashlib.sha256(repr((about, times)).encode())


def as_bytes(array: np.ndarray) -> bytes:
    """Return the same bytes for the same values, whatever their type and the machine."""
    return array.astype("<f8").tobytes()


def after_corrections(dynamics: str, corrections: list[str]) -> str:
    """Give other dynamics to a run that a correction concerns, so that what was stored for it is not used again."""
    if not corrections:
        return dynamics
    return hashlib.sha256(f"{dynamics} corrected".encode()).hexdigest()
