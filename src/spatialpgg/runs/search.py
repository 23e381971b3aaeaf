"""What a search is, and the loop that serves any number of them from one back end."""

from collections.abc import Callable, Generator, Mapping, Sequence
from typing import Any, NamedTuple, Protocol, TypeVar

import pandas as pd
import xarray as xr

from spatialpgg.model.run import Run
from spatialpgg.runs.backend import Backend
from spatialpgg.store.tables import origin_of

Measure = Callable[[xr.Dataset], pd.DataFrame]  # gives all that a search needs to know of a finished run


class Request(NamedTuple):
    runs: list[Run]  # each only once
    measure: Measure


class Played(NamedTuple):
    """What is kept of a finished run. Its series and lattices would not all fit the memory."""

    run: Run
    digest: str
    origin: Mapping[str, Any]  # the attributes that results take over from it
    measured: pd.DataFrame


class Found(NamedTuple):
    """The runs that a study keeps."""

    stages: list[list[Played]]
    close_look: list[Played]  # at the lines of a phase diagram


Result = TypeVar("Result")
Requests = Generator[Request, list[Played], Result]


class Search(Protocol):
    def requests(self) -> Requests[Found]:
        """Yield the runs that are needed next, and be sent them in that order once they are played."""


def run_searches(searches: Sequence[Search], backend: Backend) -> list[Found]:
    """Return what each search has found. Each goes on as soon as its own runs are played, and waits for no other."""
    generators = [search.requests() for search in searches]
    asked_in: dict[Run, _OpenRequest] = {}
    found: dict[int, Found] = {}

    def advance(place: int, answer: Any) -> None:
        try:
            request = generators[place].send(answer)
            while not request.runs:
                request = generators[place].send([])
        except StopIteration as end:
            found[place] = end.value
            return
        asked_in.update(dict.fromkeys(request.runs, _OpenRequest(place, request)))
        backend.add(request.runs)

    for place in range(len(searches)):
        advance(place, None)  # which starts a generator
    for run, dataset in backend.play():
        asking = asked_in.pop(run)
        asking.take(run, dataset)
        del dataset  # or a large one would be held while the next is played
        if asking.is_served():
            advance(asking.place, asking.answer())
    return [found[place] for place in range(len(searches))]


class _OpenRequest:
    """A request, with those of its runs that have come back."""

    def __init__(self, place: int, request: Request) -> None:
        self.place = place  # of its search
        self._request = request
        self._played: dict[Run, Played] = {}

    def take(self, run: Run, dataset: xr.Dataset) -> None:
        self._played[run] = Played(run, dataset.attrs["digest"], origin_of(dataset), self._request.measure(dataset))

    def is_served(self) -> bool:
        return len(self._played) == len(self._request.runs)

    def answer(self) -> list[Played]:
        return [self._played[run] for run in self._request.runs]
