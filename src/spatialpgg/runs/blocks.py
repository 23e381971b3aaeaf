"""Many seeds in few files. A block holds a range of seeds, and of each run only how and when it ended."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from spatialpgg.runs.replicates import measure_nothing
from spatialpgg.runs.search import Found, Request, Requests
from spatialpgg.runs.setup import Setup


@dataclass(frozen=True)
class Blocks:
    setup: Setup
    swept: Mapping[str, tuple[float, ...]]
    seeds: int
    seeds_per_block: int
    size: int
    rounds: int
    start: str

    def requests(self) -> Requests[Found]:
        """Ask for one block after another. Only the last may be shorter, so more seeds keep all the others."""
        first = self.setup.run(self.swept, self.setup.first_seed, self.size, self.rounds, self.start)
        blocks = []
        for before in range(0, self.seeds, self.seeds_per_block):
            values = {**first.values, "seed": self.setup.first_seed + before}
            length = min(self.seeds_per_block, self.seeds - before)
            blocks.append(replace(first, values=values, seeds_in_block=length))
        played = yield Request(blocks, measure_nothing)
        return Found(stages=[played], close_look=[])
