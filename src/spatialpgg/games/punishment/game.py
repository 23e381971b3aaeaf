"""The paper's game, with adaptive and with steady punishment. Its rules are in `reference.py`.

A study is planned without numba and xarray, so each method imports what needs them.
"""

import functools
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import TYPE_CHECKING, Any

import numpy as np

from spatialpgg.engine.spec import Footprint
from spatialpgg.engine.state import NEVER, Layout, State
from spatialpgg.errors import Refusal
from spatialpgg.games.punishment import description
from spatialpgg.games.punishment.description import COOPERATORS, DEFECTORS, OF_PUNISHERS, PUNISHERS, WITHOUT_DEFECTORS
from spatialpgg.games.punishment.engines import ENGINES
from spatialpgg.games.punishment.parameters import DEFECTOR, MOST_ACTIVITY, UNLESS_RAISED, Point, PunishmentRules
from spatialpgg.inputs.parsing import MOST_SIZE
from spatialpgg.model.description import Colouring, Strategy
from spatialpgg.model.game import EarningsCensus, Endings, Game, Points, Values
from spatialpgg.model.lattices import Graph
from spatialpgg.model.one_player_names import ONE, invasion_in, is_one_player, spelled_one_player
from spatialpgg.model.run import Run
from spatialpgg.model.start_names import StartShape, spelled

if TYPE_CHECKING:
    import xarray as xr

    from spatialpgg.engine.partial_run import PartialRun


@dataclass(frozen=True, eq=False, kw_only=True)
class PunishmentGame(Game):
    def spell_start(self, typed: str) -> str:
        if is_one_player(typed):
            return spelled_one_player(typed, list(self.players))
        return spelled(typed, {**description.STARTS, ONE: StartShape()})

    def check_fit(self, choices: Mapping[str, Any], values: Values, size: int, start: str, graph: Graph | None) -> None:
        has_punishers = is_one_player(start) and "P" in invasion_in(start, list(self.players))
        if has_punishers and choices["punishment"] != "steady":
            raise ValueError(f"start: {start} needs steady punishment; an adaptive punisher begins as C")

    def cells_from(self, start: Any, lattice: str, graph: Graph | None) -> np.ndarray:
        from spatialpgg.games.given_start import array_of

        if getattr(start, "name", None) in ("strategy", "activity"):
            raise Refusal(
                f"start: {start.name} has 0 for a defector; give final_state, or activity.where(strategy, -1).data"
            )
        array = array_of(start, lattice, graph, strategies=[])
        if array.dtype.kind not in "iuf" or not (array.min() >= DEFECTOR and array.max() <= MOST_ACTIVITY):
            raise Refusal(f"start: should hold -1 for a defector, and else a number from 0 to {MOST_ACTIVITY}")
        if array.dtype.kind == "f" and (array % 1).any():
            raise Refusal("start: should hold whole numbers")
        if array.max() > self.highest_cell:
            raise Refusal(f"start: with {self.title} a site holds at most {self.highest_cell} (got {array.max():g})")
        fits_a_byte = array.max() <= np.iinfo(np.int8).max
        return array.astype(np.int8 if fits_a_byte else np.int32, order="C")

    def layout(self, run: Run) -> Layout:
        from spatialpgg.games.punishment.census import KINDS

        marks = PunishmentRules.of(**run.choices).mark_shapes(run.shape)
        return Layout(len(self.stored), len(KINDS), marks)

    def footprint(self, choices: Mapping[str, Any]) -> Footprint:
        marks_each_site = PunishmentRules.of(choices["punishment"], choices["reading"]).decay == UNLESS_RAISED
        return Footprint(
            state_bytes=2 if marks_each_site else 1,
            snapshot_bytes=4,
            start_bytes=0,
            series=len(self.stored),
            strategies=len(self.strategies),
            is_graph=False,
        )

    def initial_state(self, run: Run, lanes: int, seed: int) -> State:
        from spatialpgg.games.punishment.starts import initial_lattice
        from spatialpgg.games.punishment.state import initial_state
        from spatialpgg.model.mixtures import mixture
        from spatialpgg.model.one_player import lattices_with_one_player

        if is_one_player(run.start):
            (lattice,) = lattices_with_one_player(run, [seed])
        elif isinstance(run.start, str) and run.start.startswith("patches"):
            places = mixture(run.start, list(self.cells), self.sides.defectors, run.lattice, run.size, seed)
            lattice = np.array(list(self.cells.values()), np.int8)[places]
        else:
            lattice = initial_lattice(run.start, run.size, run.choices["punishment"], seed)
        return initial_state(lattice, lanes, PunishmentRules.of(**run.choices))

    def series_from(self, run: Run, points: Points, counts: np.ndarray) -> np.ndarray:
        from spatialpgg.games.punishment.census import observables

        return observables(counts, [Point(*point) for point in points], run.size)

    def earnings_census(self, run: Run, points: Points, seed: int) -> EarningsCensus:
        from spatialpgg.games.punishment.earnings import earnings

        return functools.partial(earnings, [Point(*point) for point in points])

    def endings(self, extinct: np.ndarray) -> Endings:
        """A run has ended once one strategy is alone. The punishing activity may then still decay."""
        from spatialpgg.games.punishment.census import KINDS

        deaths = []
        for strategy in self.strategies.values():
            kinds = [KINDS.index(name.removeprefix("extinct_")) for name in strategy.extinctions]
            rounds = extinct[..., kinds]
            deaths.append(np.where((rounds == NEVER).any(axis=-1), NEVER, rounds.max(axis=-1)))
        died_at = np.stack(deaths, axis=-1)
        is_alone = (died_at == NEVER).sum(axis=-1) == 1
        return Endings(died_at, absorbed=np.where(is_alone, died_at.max(axis=-1), NEVER))

    def to_dataset(self, run: Run, partial: "PartialRun") -> "xr.Dataset":
        from spatialpgg.games.punishment.dataset import to_dataset

        return to_dataset(run, partial)

    def from_dataset(self, shorter: "xr.Dataset", run: Run) -> "PartialRun":
        from spatialpgg.games.punishment.dataset import from_dataset

        return from_dataset(shorter, run)

    def dynamics(self, run: Run, rules_text: str | None = None) -> str:
        from spatialpgg.engine.start_probe import after_start_probe
        from spatialpgg.games.punishment.probes import dynamics_of

        return after_start_probe(dynamics_of(run), run, shapes=("patches", "contest", ONE))

    def snapshot(self, run: "xr.Dataset", round_: int) -> np.ndarray:
        cooperates = run["strategy"].sel(snapshot=round_)
        activity = run["activity"].sel(snapshot=round_)
        return np.where(cooperates, activity, DEFECTOR)

    def with_final_traits(self, run: "xr.Dataset") -> "xr.Dataset":
        if "final_state" not in run:
            return run
        return run.assign(final_activity=run["final_state"].clip(min=0))

    def neutral_pairs(self, lattice: str, point: Sequence[float]) -> set[frozenset[str]]:
        """Without defectors nobody punishes, so all cooperators earn the same."""
        cooperators = [name for name in self.strategies if name != self.sides.defectors]
        return {frozenset(pair) for pair in combinations(cooperators, 2)}

    def heading_of_panels(self) -> tuple[str, str]:
        """The paper's own figure does not name its model."""
        is_the_usual_model = self.title == ADAPTIVE.title
        return "" if is_the_usual_model else self.heading, ""

    def heading_of_row(self, round_: int) -> str:
        model = self.heading.removesuffix(" punishment")
        if "P" in self.strategies:
            model += " (P: punishers)"
        return f"{model}: at round {round_}"

    def heading_of_chart(self, shared: Mapping[str, Any]) -> tuple[str, Collection[str]]:
        is_one_model = self.variant.name in shared
        return self.heading if is_one_model else "", [self.variant.name]


ADAPTIVE = PunishmentGame(
    title="adaptive punishment",
    heading="Adaptive punishment",
    family="the spatial public goods game",
    identity={},
    parameters=description.PARAMETERS,
    variant=description.PUNISHMENT,
    options=(description.READING,),
    fixed_keys={"lattice": "square", "rule": "fermi", "update": "sequential", "mutation": 0.0},
    sizes=range(3, MOST_SIZE + 1),  # below 3 a site has no four distinct neighbours
    size_meaning="side of the lattice",
    start_shapes=(*description.STARTS, ONE),
    plane=("r", "delta"),
    is_plane_a_guess=False,
    strategies={
        "C": Strategy("C", 0, {"rho_c": 1}, ("extinct_plain_cooperators", "extinct_punishers")),
        "D": DEFECTORS,
    },
    sides=description.SIDES,
    traits={"activity": np.array(0)},
    players={
        "D": ("rho_d", "defectors"),
        "C": ("rho_plain", r"cooperators, $\pi$ = 0"),
        "P": ("rho_punishers", r"cooperators, $\pi$ > 0"),
    },
    colouring=Colouring("players", {"D": 0, "C": 1, "P": 2}, shaded_trait="activity"),
    cells={"C": 0, "D": DEFECTOR},
    cell_label=r"punishing activity $\pi$",
    highest_cell=MOST_ACTIVITY,
    observables=description.OBSERVABLES,
    shown_by_default=["rho_c"],
    means={"rho_c": COOPERATORS, "rho_p": PUNISHERS._replace(observable=None)},
    fixed_without={"D": WITHOUT_DEFECTORS},
    sawtooth=description.DECAY_SAWTOOTH,
    engines=ENGINES,
)
STEADY = replace(
    ADAPTIVE,
    title="steady punishment",
    heading="Steady punishment",
    ignored=("reading",),
    strategies={
        "C": Strategy("C", 0, {"rho_c": 1, "rho_p": -1}, ("extinct_plain_cooperators",)),
        "P": Strategy("C", 0, {"rho_p": 1}, ("extinct_punishers",)),
        "D": DEFECTORS,
    },
    players={**ADAPTIVE.players, "C": ("rho_plain", "plain cooperators"), "P": ("rho_punishers", "punishers")},
    cells={"C": 0, "P": 1, "D": DEFECTOR},
    highest_cell=1,
    means={"rho_c": COOPERATORS, "rho_p": PUNISHERS},
    fixed_without={"D": WITHOUT_DEFECTORS, "P": OF_PUNISHERS, "C": ("rho_plain",)},
    sawtooth=None,
)
