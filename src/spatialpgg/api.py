"""The functions that `import spatialpgg` offers."""

from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Any, Literal

import xarray as xr
from numpy.typing import ArrayLike

from spatialpgg.games.formulas.definition import FormulaDefinition
from spatialpgg.inputs.paths import destination, entered
from spatialpgg.runs.devices import CPU, GPU
from spatialpgg.runs.progress import display_for
from spatialpgg.runs.request import checked_options, checked_run
from spatialpgg.runs.simulation import compute
from spatialpgg.store import netcdf

Values = float | Iterable[float]


def simulate(
    r: Values | None = None,
    alpha: Values | None = None,
    delta: Values | None = None,
    size: int | None = None,
    rounds: int = 1000,
    seed: int | Iterable[int] = 1,
    *,
    game: FormulaDefinition | str | PathLike[str] | None = None,
    lattice: Any = "square",
    rule: str | None = None,
    update: str | Values | None = None,
    noise: Values | None = None,
    mutation: Values | None = None,
    punishment: str | None = None,
    start: str | ArrayLike | Mapping[Any, Any] = "random",
    snapshots: int | Iterable[int] | None = (),
    engine: str | None = None,
    reading: str | None = None,
    mean_of_all_rounds: bool = False,
    payoffs: bool | None = None,
    cores: int | Literal["all"] = 1,
    device: str | Values | None = None,
    progress: bool | None = None,
    **parameters: Values,
) -> xr.Dataset:
    """Simulate the paper's game on a periodic square lattice, or a game of your own.

    A sequence for any parameter, `noise`, `mutation` or `seed` adds a dimension of that name. Runs with one seed share
    their random numbers, so only different seeds are independent.

    Args:
        r: The synergy factor.
        alpha: The cost of punishing, per unit of fine.
        delta: The fine Δ, per unit of punishing activity π. With 0 there is no punishment.
        size: The side L of the lattice. It is left out for a graph, and may be if `start` is an array.
        rounds: The number of rounds, each of as many attempts to imitate as there are sites.
        seed: The same parameters and seed give the same bits on any machine.
        game: A `Game`, its YAML file, a shipped game's name, or a Python file of rules, which is then run. Its
            parameters are keywords, and have their defaults if left out. The next three and `mutation` need it.
        lattice: "square", "moore", "triangular", "honeycomb", "kagome", "cubic", a graph of networkx or igraph, or
            a graph's file. "undirected FILE" plays every edge of a directed one both ways. With an ensemble, such as
            "barabasi_albert n=400 m=2", each seed has a graph of its own.
        rule: "fermi" (the default), "proportional", "death_birth", "birth_death" or "best". A game with the formula
            `imitation` has none.
        update: "sequential", or "synchronous": each site learns once in a round, by the state of the round before.
            The default is the second under "best", and else the first. A parameter of this name takes its place.
        noise: The noise K of imitation; 0.5 by default. At 0 the higher payoff wins, and a tie has even chances.
        mutation: The chance that an attempt draws a strategy at random in place of the rule; 0 by default.
        punishment: "adaptive" (the default) or "steady".
        start: "random", "slab", "diagonal", "rough", "layers", or an array over (y, x): -1 for a defector, else π.
            In your own game "random C=0.1", "stripes D C R", "droplet C=0.1 D", or an array of strategies.
            A dict, Series, DataFrame or DataArray is aligned by its labels: coordinates, sites or strategies.
        snapshots: The rounds at which to keep the lattice.
        engine: "lanes"; "reference", the literal model, with the same bits; or "events", for large, quiet lattices.
            Rules in Python have "compiled", and "python" for a debugger.
        reading: Who raises π, and when it decays, as WITNESSES/DECAY.
        mean_of_all_rounds: Also keep each series averaged over all rounds between two recorded ones, as a study does.
            It applies to rules in Python and synchronous updates, beyond 384 rounds, where samples can miss a cycle.
        payoffs: Also record the mean payoff of all players, `payoff`, and that of each strategy, as in `payoff_C`.
        cores: The most cores to use, or "all". They share the seeds and the points, so one lattice takes one core.
            Fewer are used if the machine or its memory has no room for more. The result is the same, bit for bit.
        device: "cpu" (the default), or "gpu" for an NVIDIA card, which needs the extra `spatialpgg[gpu]` and gives the
            same bits. That engine has not yet run on a card; see docs/gpu.md. A parameter of this name takes its place.
        progress: Whether to show progress and the time left on stderr: a bar on a terminal or in a notebook, else plain
            lines. By default they appear once the work has taken a few seconds.

    Returns:
        `rho_c`, `rho_punishers` and other observables over `time`; `strategy` and `activity` over (snapshot, y, x); the
        round of each extinction; and `final_state`. The attributes say what made it. Your own game has
        `density` over (time, species), and `strategy` is an index into `species`.

    Raises:
        Refusal: A value is bad, the run would not fit the memory, or a GPU is missing or cannot play it. It is a
            ValueError, raised before any work.
    """
    optional = {  # which of these a game has, and their defaults, are up to the game
        "r": r,
        "alpha": alpha,
        "delta": delta,
        "noise": noise,
        "mutation": mutation,
        "game": game,
        "rule": rule,
        "update": update,
        "punishment": punishment,
        "engine": engine,
        "reading": reading,
        "payoffs": payoffs,
    }
    given = {name: value for name, value in optional.items() if value is not None}
    run = checked_run(
        {} if device is None else {"device": device},
        **given,
        **parameters,
        lattice=lattice,
        size=size,
        rounds=rounds,
        seed=seed,
        start=start,
        snapshots=() if snapshots is None else snapshots,
        mean_of_all_rounds=mean_of_all_rounds,
    )
    if device is None or "device" in run.game.parameters:
        device = CPU
    options = checked_options(cores, progress, device=device)
    display = display_for("simulating", options.progress)
    if options.device == GPU:
        from spatialpgg.runs.gpu import compute_on_gpu

        return compute_on_gpu(run, display)
    return compute(run, cores=options.cores, display=display)


def save(run: xr.Dataset, path: str | PathLike[str], *, overwrite: bool = False) -> None:
    """Write what `simulate` returned as a run file, atomically, for `spatialpgg verify`, `trace` and `replay`."""
    place = destination(entered(path), overwrite)
    netcdf.write(run, place.absolute())
