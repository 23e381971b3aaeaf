"""All of a batch that its memory and its time depend on. A study can tell this much before its runs are known."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from spatialpgg.engine.spec import EngineSpec, Footprint
from spatialpgg.model.game import Game
from spatialpgg.model.graph_ensembles import GraphEnsemble, ensemble_named
from spatialpgg.model.lattices import shape_of
from spatialpgg.model.run import Run


class BatchShape(NamedTuple):
    points: int  # this, the seeds and the snapshots are counts
    seeds: int
    size: int
    rounds: int
    snapshots: int
    engine: EngineSpec
    sites: int  # of one lattice
    footprint: Footprint
    ensemble: GraphEnsemble | None = None  # from which its graphs are drawn
    is_block: bool = False  # it keeps only how its runs ended

    @classmethod
    def of(cls, run: Run) -> "BatchShape":
        return cls.under(
            run.game,
            run.choices,
            points=len(run.points),
            seeds=len(run.seeds),
            size=run.size,
            rounds=run.rounds,
            snapshots=len(run.snapshots),
            engine=run.engine,
        )._replace(is_block=bool(run.seeds_in_block))

    @classmethod
    def under(
        cls,
        game: Game,
        choices: Mapping[str, Any],
        points: int,
        seeds: int,
        size: int,
        rounds: int,
        snapshots: int,
        engine: str,
    ) -> "BatchShape":
        """Return that of a batch which is only planned."""
        lattice = game.lattice_in(choices)
        return cls(
            points=points,
            seeds=seeds,
            size=size,
            rounds=rounds,
            snapshots=snapshots,
            engine=game.engines[engine],
            sites=math.prod(shape_of(lattice, size)),
            footprint=game.footprint(choices),
            ensemble=ensemble_named(lattice),
        )

    @property
    def has_seed_loop(self) -> bool:
        """Whether compiled code goes from one seed to the next. Else an engine is built for each."""
        return self.is_block and self.engine.loops_over_seeds(self.sites, self.ensemble)

    @property
    def drawn_edges(self) -> int:
        """The edges of all the graphs that it draws and stores."""
        if self.ensemble is None:
            return 0
        graphs = self.seeds if self.ensemble.IS_RANDOM else 1
        return graphs * self.ensemble.edge_count
