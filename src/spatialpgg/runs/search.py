"""What a search is, and the loop that serves any number of them from one back end."""

from collections.abc import Callable, Generator, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, Protocol, TypeVar

import pandas as pd
import xarray as xr

from spatialpgg.model.run import Run
from spatialpgg.runs.backend import Backend
from spatialpgg.store.tables import origin_of

Measure = Callable[[xr.Dataset], pd.DataFrame]  # gives all that a search needs to know of a finished run


class Request(NamedTuple):
    runs: list[Run]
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
    """Return what each search has found. At each step the back end gets the runs of all of them at once."""
    generators = [search.requests() for search in searches]
    open_requests: dict[int, Request] = {}  # by the place of their search
    found: dict[int, Found] = {}

    def advance(place: int, answer: Any) -> None:
        try:
            open_requests[place] = generators[place].send(answer)
        except StopIteration as end:
            open_requests.pop(place, None)
            found[place] = end.value

    for place in range(len(searches)):
        advance(place, None)  # which starts a generator
    while open_requests:
        played = _play(open_requests.values(), backend)
        for place, request in list(open_requests.items()):
            advance(place, [played[run] for run in request.runs])
    return [found[place] for place in range(len(searches))]


def _play(requests: Iterable[Request], backend: Backend) -> dict[Run, Played]:
    """Play and measure each run once, however many ask for it."""
    measure_of = {run: request.measure for request in requests for run in request.runs}
    played = {}
    for run, dataset in backend.play(list(measure_of)):
        measure = measure_of[run]
        played[run] = Played(run, dataset.attrs["digest"], origin_of(dataset), measure(dataset))
    return played
