"""The position of one line, against lattice size and run length."""

from typing import Annotated, Any, ClassVar, Literal

import numpy as np
from pydantic import Field, model_validator

from spatialpgg.games import keys
from spatialpgg.games.registry import game_of
from spatialpgg.inputs import values
from spatialpgg.inputs.values import WORD, Positive
from spatialpgg.lines.jobs import ThresholdJob
from spatialpgg.lines.scan_plan import ScanPlan
from spatialpgg.model.game import Game
from spatialpgg.model.lattices import sites_in_graph
from spatialpgg.model.start_names import parts_of
from spatialpgg.products.base import Settings
from spatialpgg.products.ensemble import Ensemble
from spatialpgg.products.scan import FEWEST_SEEDS, Scan, with_scan_on

DROPLET = (0.2, 0.45)  # it is the minority, with room to shrink before its front is no longer followed


class Thresholds(Ensemble):
    kind: Literal["thresholds"]
    """The position of one line for each combination. Also writes NAME_points, the data around each."""
    scan: Scan
    """Finds the line from a slab start, with the lanes engine. Its axis is left out of the other keys."""
    line: Annotated[Literal["survival", "dominance"], WORD]
    """Where the phase D ends, or where the defectors die out."""
    method: Annotated[Literal["scan", "front", "onset", "decay"], WORD] = "scan"
    """`scan` takes the scan's position. The others then make further runs: `front` finds where a front between two pure
    phases stands still, `onset` where the minority of a mixed phase vanishes, and `decay` where it decays as in
    directed percolation, which needs a lattice. Only those three take `engine`, `start`, `size`, `rounds` and `seeds`;
    the last three default to those of the scan's last stage, and the start is `slab` for a front and else `random`.
    A line that the method does not suit keeps the scan's position."""
    reach: Positive | None = None
    """How far from the line those runs go. If left out, 10% of the scan's position for an onset and 2% for the
    others, or four of its errors if that is more; but at most halfway to the next line."""
    points: Annotated[int, Field(ge=4, le=256), values.WHOLE] = 8
    """The number of values at which they are made."""

    TABLES: ClassVar = ("{}", "{}_points")
    SWEEPS: ClassVar = False

    @classmethod
    def game_keys(cls, game: Game) -> keys.Fields:
        scan = Scan.for_game(game)
        return super().game_keys(game) | {"scan": (scan, Field(default_factory=dict, validate_default=True))}

    @model_validator(mode="before")
    @classmethod
    def _on_its_graph(cls, given: Any) -> Any:
        lattices = np.ravel(given.get("lattice", "") if isinstance(given, dict) else "").tolist()
        if len(lattices) > 1 and any(sites_in_graph(str(each)) for each in lattices):
            raise ValueError("lattice: a graph has its own size, so give it a product of its own")
        return with_scan_on(cls.GAME, given, lattices[0]) if lattices else given

    def check_request(self) -> None:
        super().check_request()
        on_graph = any(sites_in_graph(condition.get("lattice", "")) for condition in self.conditions())
        if self.method == "decay" and on_graph:
            raise ValueError(
                "method: decay takes its exponent from the dimension of the lattice, and a graph has none; "
                "use onset, which fits the exponent, or scan"
            )

    def simulations(self, seed: int) -> dict[str, ThresholdJob]:
        scan = ScanPlan.of(self.scan.model_dump())
        jobs = {}
        for part, replicates in super().simulations(seed).items():
            jobs[part] = ThresholdJob(
                **vars(replicates), scan=scan, line=self.line, method=self.method, reach=self.reach, points=self.points
            )
        return jobs

    def _defaults(self) -> Settings:
        last = self.scan.stages[-1]
        is_graph = sites_in_graph((getattr(self, "lattice", None) or [""])[0])
        start = "random" if self.method in ("onset", "decay") or is_graph else "slab"
        return super()._defaults() | {"size": [last.size], "rounds": last.rounds, "seeds": last.seeds, "start": [start]}

    def _check(self, setting: Settings) -> None:
        axis, defaults = self.scan.axis, self._defaults()
        if setting.pop(axis, None) not in (None, defaults.get(axis)):
            raise ValueError(f"{axis}: is scanned over scan.range; leave it out here")
        super()._check(setting | {axis: []})
        if setting["seeds"] < FEWEST_SEEDS:
            raise ValueError(f"seeds: an error needs at least {FEWEST_SEEDS}")
        for shape, shares in map(parts_of, setting["start"] if self.method == "front" else ()):
            if shape not in ("slab", "diagonal", "droplet"):
                raise ValueError("start: a front needs slab or diagonal, or a droplet")
            if not all(DROPLET[0] <= share <= DROPLET[1] for share in shares.values()):
                raise ValueError(
                    f"start: for a front, a droplet should cover a share from {DROPLET[0]} to {DROPLET[1]}"
                )
        for key in ("size", "rounds", "seeds", "start", "engine") if self.method == "scan" else ():
            if setting[key] != defaults[key]:
                raise ValueError(f"{key}: only the methods front, onset and decay use it; the scan has its stages")

    def _values(self, condition: Settings) -> dict[str, list[float]]:
        others = {axis: [condition[axis]] for axis in self.GAME.axes if axis != self.scan.axis}
        self.scan.check_fit(game_of(self.GAME.identity | condition), condition, others)
        return others | {self.scan.axis: self.scan.range}

    def conditions(self) -> list[Settings]:
        return [{key: value for key, value in each.items() if key != self.scan.axis} for each in super().conditions()]
