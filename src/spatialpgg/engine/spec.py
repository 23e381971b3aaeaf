"""All that the rest of the package knows of an engine. Studies are planned with this, so it loads no numba."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from spatialpgg.engine.widths import width_for

if TYPE_CHECKING:
    from spatialpgg.engine.seed_loop import SeedLoop
    from spatialpgg.engine.state import Engine, State
    from spatialpgg.model.graph_ensembles import GraphEnsemble
    from spatialpgg.model.run import Run

MOST_SITES_IN_SEED_LOOP = 2**16  # with more, one round takes longer than building an engine

Points = Sequence[tuple[float, ...]]


class Footprint(NamedTuple):
    """What the memory of a game's run depends on. The bytes are for one site."""

    state_bytes: int
    snapshot_bytes: int
    start_bytes: int  # while the start is made
    series: int  # that a run records
    strategies: int
    is_graph: bool
    rule_bytes: int = 0  # that an engine needs for the update rule


class QuietCost(NamedTuple):
    """Nanoseconds a round, for an engine that passes over the sites where nothing happens."""

    site: float  # for each site after a random start
    front_site: float  # for each site along the fronts of any other start


def _knows_all(choices: Mapping[str, Any]) -> None:
    return None


@dataclass(frozen=True)
class EngineSpec:
    """The costs were measured on one core of the machine that docs/cluster.md names."""

    name: str
    build: Callable[["Run", Points, int, "State"], "Engine"]  # for these points and this seed, from this state
    site_bytes: Callable[[Footprint], int]  # for each site of a lattice in play, with its copies
    attempt_nanoseconds: float  # for one lattice alone
    batch_nanoseconds: float | None = None  # for an attempt in up to 32 lattices at once
    quiet_cost: QuietCost | None = None
    widths: tuple[int, ...] = (1,)  # the numbers of lattices that it can play at once
    has_reference_bits: bool = True  # else only the reference's distribution
    largest_size: int | None = None
    check_choices: Callable[[Mapping[str, Any]], None] = _knows_all  # raises a ValueError that begins with the key
    seed_loops: Callable[["Run", Points], list["SeedLoop"]] | None = None  # for blocks; else it is built for each seed

    def width_for(self, lanes: int) -> int:
        return width_for(lanes, self.widths)

    def loops_over_seeds(self, sites: int, ensemble: "GraphEnsemble | None") -> bool:
        """Whether it plays a block on so many sites in its `seed_loops`. Those take one graph for all seeds."""
        has_one_graph = not (ensemble and ensemble.IS_RANDOM)
        return self.seed_loops is not None and has_one_graph and sites <= MOST_SITES_IN_SEED_LOOP

    def check_size(self, size: int) -> None:
        if self.largest_size and size > self.largest_size:
            raise ValueError(f"size: the {self.name} engine takes at most {self.largest_size} (got {size})")


def by_name(*specs: EngineSpec) -> dict[str, EngineSpec]:
    return {spec.name: spec for spec in specs}
