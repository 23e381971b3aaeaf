"""What the games of formulas and the games in Python answer alike. A cell holds its strategy's place in the game.

A study is planned without numba and xarray, so each method imports what needs them.
"""

import math
from abc import abstractmethod
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from spatialpgg.engine.probes import after_corrections
from spatialpgg.engine.spec import Footprint
from spatialpgg.engine.state import NEVER, Layout, State
from spatialpgg.games.own.description import OF_THE_UPDATE
from spatialpgg.model.game import Endings, Game, Points, Values
from spatialpgg.model.lattices import MOST_SITES, Graph, shape_of, sites_in_graph
from spatialpgg.model.mixture_names import spelled_mixture
from spatialpgg.model.one_player_names import is_one_player
from spatialpgg.model.run import Run

if TYPE_CHECKING:
    import xarray as xr

    from spatialpgg.engine.partial_run import PartialRun
    from spatialpgg.games.rules.definition import RulesFile

VERSION = "own games 1"  # change it whenever a pin in test_formula_engine.py or test_python_rules.py changes
WITHOUT_NOISE = ("proportional", "best")
STARTS_ON_LATTICES = ("stripes", "droplet", "slab")
START_BYTES = 32  # for each site, while a start is made


@dataclass(frozen=True, eq=False, kw_only=True)
class OwnGame(Game):
    compile_seconds: float = 6.0

    @abstractmethod
    def unused_parameters(self, rules: "RulesFile | None") -> dict[str, str]:
        """Return the parameters that it never reads, each with the words that say so."""

    @abstractmethod
    def dynamics_of_rounds(self, run: Run) -> str:
        """Name the physics of its rounds, whatever the start."""

    def dynamics(self, run: Run, rules_text: str | None = None) -> str:
        from spatialpgg.engine.start_probe import after_start_probe

        dynamics = after_corrections(self.dynamics_of_rounds(run), self.corrections(run, rules_text))
        return after_start_probe(dynamics, run, shapes=(*self.start_shapes, "contest"))

    def spell_start(self, typed: str) -> str:
        return spelled_mixture(typed, list(self.strategies))

    def cells_from(self, start: Any, lattice: str, graph: Graph | None) -> np.ndarray:
        from spatialpgg.games.given_start import array_of, places_of

        strategies = list(self.strategies)
        return places_of(array_of(start, lattice, graph, strategies), strategies)

    def check_fit(self, choices: Mapping[str, Any], values: Values, size: int, start: str, graph: Graph | None) -> None:
        lattice = self.lattice_in(choices)
        if sites_in_graph(lattice):
            if start.startswith(STARTS_ON_LATTICES):
                shape = start.split()[0]
                raise ValueError(
                    f"start: {shape} needs a lattice; on a graph, give random, one, or a strategy for each site"
                )
        elif size < 3 or math.prod(shape_of(lattice, size)) > MOST_SITES:
            raise ValueError(
                f"size: should be at least 3, and give the lattice at most {MOST_SITES:,} sites (got {size})"
            )
        has_other_noise = any(noise != OF_THE_UPDATE["noise"].default for noise in values.get("noise", ()))
        if has_other_noise and (why := self.why_no_noise(choices["rule"])):
            raise ValueError(f"noise: {why}; leave it out")

    def why_no_noise(self, rule: str) -> str:
        """Return why the noise changes nothing under this rule, or else nothing."""
        return f"the rule {rule} has none" if rule in WITHOUT_NOISE else ""

    def check_varied_are_used(self, values: Mapping[str, Collection[float]], rules: "RulesFile | None" = None) -> None:
        for name, why in self.unused_parameters(rules).items():
            if len(set(values[name])) > 1:
                raise ValueError(f"{name}: {why}, so it changes nothing; use it, or give it one value")

    def layout(self, run: Run) -> Layout:
        """See `spatialpgg.engine.population` for the census and the extinctions."""
        strategies = len(self.strategies)
        return Layout(observables=2 * strategies + len(self.stored), kinds=strategies + 1, words=self._words)

    def footprint(self, choices: Mapping[str, Any]) -> Footprint:
        state_bytes = 1 + 8 * self._words
        return Footprint(
            state_bytes=state_bytes,
            snapshot_bytes=1 + 2 * state_bytes,
            start_bytes=START_BYTES,
            series=2 * len(self.strategies) + 2,
            strategies=len(self.strategies),
            is_graph=self.is_on_graph,
        )

    @property
    def _words(self) -> int:
        """The numbers in all the traits of one player."""
        return sum(trait.size for trait in self.traits.values())

    def initial_state(self, run: Run, lanes: int, seed: int) -> State:
        """The engine sets the traits."""
        from spatialpgg.model.mixtures import mixture
        from spatialpgg.model.one_player import lattices_with_one_player

        lattice = run.start
        if is_one_player(lattice):
            (lattice,) = lattices_with_one_player(run, [seed])
        elif isinstance(lattice, str):
            lattice = mixture(lattice, list(self.strategies), self.sides.defectors, run.lattice, run.size, seed)
        extinct = np.full((lanes, self.layout(run).kinds), NEVER)
        return State(0, np.broadcast_to(lattice, (lanes, *lattice.shape)), extinct)

    def series_from(self, run: Run, points: Points, counts: np.ndarray) -> np.ndarray:
        """Its engines count in shares already."""
        return counts

    def endings(self, extinct: np.ndarray) -> Endings:
        return Endings(died_at=extinct[..., :-1], absorbed=extinct[..., -1])

    def to_dataset(self, run: Run, partial: "PartialRun") -> "xr.Dataset":
        from spatialpgg.games.own.dataset import to_dataset

        return to_dataset(run, partial)

    def from_dataset(self, shorter: "xr.Dataset", run: Run) -> "PartialRun":
        from spatialpgg.games.own.dataset import from_dataset

        return from_dataset(shorter, run)

    def snapshot(self, run: "xr.Dataset", round_: int) -> np.ndarray:
        return run["strategy"].sel(snapshot=round_).to_numpy()
