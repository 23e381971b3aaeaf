"""What a job asks of a cluster's queue: its estimated cost with a margin, more on a retry, never above the limit."""

import math
from dataclasses import dataclass

from spatialpgg.errors import Refusal
from spatialpgg.workflow.estimates import Cost

TIME_MARGIN = 4  # for a slower CPU, and a scan that refines more than most
MEMORY_MARGIN = 1.25
SPARE_MINUTES = 3  # to start from a shared file system, and to compile
SPARE_MEGABYTES = 400  # for the two Snakemake processes that wrap a cluster job


@dataclass(frozen=True)
class Queue:
    longest_runtime: int | None = None  # in minutes

    def __post_init__(self) -> None:
        limit = self.longest_runtime
        if limit is None:
            return
        if type(limit) is not int or limit < 1:
            raise Refusal(f"longest_runtime: should be a whole number of minutes, at least 1 (got {limit})")

    def fits(self, cost: Cost, members: int = 1) -> bool:
        """Whether a job fits the limit, in a group of so many. A group asks for the sum of its members' times."""
        if self.longest_runtime is None:
            return True
        return _minutes(cost) <= self.longest_runtime // members

    def minutes(self, cost: Cost, attempt: int = 1, members: int = 1) -> int:
        """Return the time to ask for, which doubles with each attempt. A job too long for its group goes alone."""
        wanted = _minutes(cost) * 2 ** (attempt - 1)
        if self.longest_runtime is None:
            return wanted
        if self.fits(cost, members):
            return min(wanted, self.longest_runtime // members)
        return min(wanted, self.longest_runtime)


def megabytes(cost: Cost, attempt: int = 1) -> int:
    """Return the memory to ask for. Each retry adds half of the first request."""
    first_request = SPARE_MEGABYTES + MEMORY_MARGIN * cost.memory / 2**20
    return math.ceil(first_request * (1 + attempt) / 2)


def _minutes(cost: Cost) -> int:
    return SPARE_MINUTES + math.ceil(TIME_MARGIN * cost.seconds / 60)
