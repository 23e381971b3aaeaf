"""The functions that `import spatialpgg` offers."""

from collections.abc import Iterable
from os import PathLike
from typing import Literal

import xarray as xr
from numpy.typing import ArrayLike

from spatialpgg.inputs.paths import destination, entered
from spatialpgg.model.parameters import DEFAULT_READING, NOISE
from spatialpgg.runs.progress_bar import display_for
from spatialpgg.runs.request import checked_options, checked_run
from spatialpgg.runs.simulation import compute
from spatialpgg.store import netcdf


def simulate(
    r: float | Iterable[float],
    alpha: float | Iterable[float],
    delta: float | Iterable[float],
    size: int | None = None,
    rounds: int = 1000,
    seed: int | Iterable[int] = 1,
    *,
    noise: float | Iterable[float] = NOISE,
    punishment: str = "adaptive",
    start: str | ArrayLike = "random",
    snapshots: int | Iterable[int] | None = (),
    engine: str = "lanes",
    reading: str = DEFAULT_READING,
    cores: int | Literal["all"] = 1,
    progress: bool | None = None,
) -> xr.Dataset:
    """Simulate the public goods game on a periodic square lattice.

    A sequence for `r`, `alpha`, `delta`, `noise` or `seed` adds a dimension of that name. Runs with one seed share
    their random numbers, so only different seeds are independent.

    Args:
        r: The synergy factor.
        alpha: The cost of punishing, per unit of fine.
        delta: The fine Δ, per unit of punishing activity π. With 0 there is no punishment.
        size: The side L of the lattice. It may be left out if `start` is an array.
        rounds: The number of rounds, each of L² attempts to imitate.
        seed: The same parameters and seed give the same bits on any machine.
        noise: The noise K of imitation.
        punishment: "adaptive" or "steady".
        start: "random", "slab", "diagonal", "rough", "layers", or an array over (y, x): -1 for a defector, else π.
        snapshots: The rounds at which to keep the lattice.
        engine: "lanes"; "reference", the literal model, with the same bits; or "events", for large, quiet lattices.
        reading: Who raises π, and when it decays, as WITNESSES/DECAY.
        cores: The most cores to use, or "all". They share the seeds and the points, so one lattice takes one core.
            Fewer are used if the machine or its memory has no room for more. The result is the same, bit for bit.
        progress: Whether to show progress and the time left on stderr: a bar on a terminal or in a notebook, else plain
            lines. By default they appear once the work has taken a few seconds.

    Returns:
        `rho_c`, `rho_punishers` and other observables over `time`; `strategy` and `activity` over (snapshot, y, x); the
        round of each extinction; and `final_state`. The attributes say what made it.

    Raises:
        Refusal: A value is bad, or the run would not fit the memory. It is a ValueError, raised before any work.
    """
    run = checked_run(
        r=r,
        alpha=alpha,
        delta=delta,
        size=size,
        rounds=rounds,
        seed=seed,
        noise=noise,
        punishment=punishment,
        start=start,
        snapshots=() if snapshots is None else snapshots,
        engine=engine,
        reading=reading,
    )
    options = checked_options(cores, progress)
    return compute(run, cores=options.cores, display=display_for("simulating", options.progress))


def save(run: xr.Dataset, path: str | PathLike[str], *, overwrite: bool = False) -> None:
    """Write what `simulate` returned as a run file, atomically, for `spatialpgg verify`, `trace` and `replay`."""
    netcdf.write(run, destination(entered(path), overwrite).absolute())
